package config

import (
	"cmp"
	"errors"
	"fmt"
	netmail "net/mail"
	"net/url"
	"regexp"
	"strings"
)

// TrialName is the service's name while it is only being tried: on a loopback address, and with no branding.
const TrialName = "Tollgate"

// maxLinkLength is what every browser and mail program follows.
const maxLinkLength = 2000

// Branding is the seller's face on pages and mails. Package brand reads the files that it names.
type Branding struct {
	LogoFile    string `yaml:"logo_file" config:"path"`
	FaviconFile string `yaml:"favicon_file" config:"path"`
	// Color is #rrggbb, or empty.
	Color        string `yaml:"color"`
	HomeURL      string `yaml:"home_url"`
	TermsURL     string `yaml:"terms_url"`
	PrivacyURL   string `yaml:"privacy_url"`
	SupportEmail string `yaml:"support_email"`
	CSSFile      string `yaml:"css_file" config:"path"`
	TemplatesDir string `yaml:"templates_dir" config:"path"`
	// MessagesDir is read by package words.
	MessagesDir string `yaml:"messages_dir" config:"path"`
}

func (b *Branding) complete() error {
	return errors.Join(
		b.completeColor(),
		checkLink("branding.home_url", b.HomeURL),
		checkLink("branding.terms_url", b.TermsURL),
		checkLink("branding.privacy_url", b.PrivacyURL),
		b.checkSupportEmail(),
	)
}

// deriveFace fills in the name and the way home, so that customers get neither the product's name nor a dead end.
func (c *Config) deriveFace() {
	if c.Name == "" {
		c.Name = TrialName
		if !IsLoopback(hostOf(c.Issuer)) || c.Branding != (Branding{}) {
			c.Name = strings.TrimPrefix(hostOf(cmp.Or(c.Branding.HomeURL, c.Issuer)), "www.")
		}
	}
	for _, client := range c.Clients {
		for _, uri := range client.RedirectURIs {
			// On a loopback address, a public client or an open port means a program on the user's machine, which is no place to go back to.
			parsed, err := url.Parse(uri)
			if err == nil && client.FirstParty && checkLink("", uri) == nil && (!IsLoopback(parsed.Hostname()) || (client.Secret != "" && parsed.Port() != "")) {
				c.Branding.HomeURL = cmp.Or(c.Branding.HomeURL, parsed.Scheme+"://"+parsed.Host+"/")
			}
		}
	}
}

func hostOf(link string) string {
	parsed, err := url.Parse(link)
	if err != nil {
		return ""
	}
	return parsed.Hostname()
}

// completeColor takes three or six digits, with or without the # that YAML mistakes for a comment.
func (b *Branding) completeColor() error {
	if b.Color == "" {
		return nil
	}
	digits := strings.ToLower(strings.TrimPrefix(b.Color, "#"))
	if len(digits) == 3 {
		digits = string([]byte{digits[0], digits[0], digits[1], digits[1], digits[2], digits[2]})
	}
	if !regexp.MustCompile(`^[0-9a-f]{6}$`).MatchString(digits) {
		return fmt.Errorf(`branding.color %q is not a colour; write it like "#4f46e5", in quotes`, b.Color)
	}
	b.Color = "#" + digits
	return nil
}

func checkLink(key, link string) error {
	if len(link) > maxLinkLength {
		return fmt.Errorf("%s is longer than %d characters", key, maxLinkLength)
	}
	parsed, err := url.Parse(link)
	if link != "" && (err != nil || parsed.Hostname() == "" || parsed.User != nil || (parsed.Scheme != "https" && parsed.Scheme != "http")) {
		return fmt.Errorf("%s is not the address of a web page; write it like https://example.com/page", key)
	}
	return nil
}

func (b *Branding) checkSupportEmail() error {
	if parsed, err := netmail.ParseAddress(b.SupportEmail); b.SupportEmail != "" && (err != nil || parsed.Address != b.SupportEmail) {
		return fmt.Errorf("branding.support_email %q is not a plain address; write it like help@example.com", b.SupportEmail)
	}
	return nil
}
