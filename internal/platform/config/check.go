package config

import (
	"cmp"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/netip"
	"net/url"
	"path"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"
)

const (
	defaultListen      = "127.0.0.1:8080"
	minMasterKeyLength = 32

	// MaxTokenTTL is the longest life of any token: ten years, leap days included.
	MaxTokenTTL = 10*Year + 3*Day
)

// complete derives the settings that follow from others, and reports every bad one.
func (c *Config) complete() error {
	defer c.deriveFace() // from the issuer and the clients, once they are complete
	return errors.Join(
		c.completeAddresses(),
		c.completeStores(),
		c.Branding.complete(),
		c.TLS.check(),
		c.Log.check(),
		c.Metrics.complete(),
		c.Mail.check(),
		c.SignUp.check(),
		c.API.complete(),
		c.APIKeys.check(),
		c.completeGates(),
		c.completeWebhooks(),
		between("rate_limits.scale", c.RateLimits.Scale, 1, 1_000_000),
		between("tokens.cache_size", c.Tokens.CacheSize, 1, 100_000_000),
		c.completeProtocol(),
		c.completeFederation(),
		c.completeBilling(),
		c.readClientSecrets(),
		required("data_dir", c.DataDir),
		within("tokens.access_ttl", c.Tokens.AccessTTL, time.Second, MaxTokenTTL),
		within("tokens.refresh_ttl", c.Tokens.RefreshTTL, time.Second, MaxTokenTTL),
		within("tokens.refresh_grace", c.Tokens.RefreshGrace, 0, Day),
		within("tokens.code_ttl", c.Tokens.CodeTTL, time.Second, 10*time.Minute),
		within("sessions.browser_ttl", c.Sessions.BrowserTTL, time.Second, 400*Day),
		within("sessions.recent_sign_in", c.Sessions.RecentSignIn, time.Second, 30*Day),
		within("audit.retention", c.Audit.Retention, time.Second, 100*Year),
		within("keys.rotate_every", c.Keys.RotateEvery, time.Second, MaxTokenTTL),
	)
}

func required(key, value string) error {
	if strings.TrimSpace(value) == "" {
		return fmt.Errorf("%s is empty; give it a value", key)
	}
	return nil
}

func between(key string, value, least, most int) error {
	if value < least || value > most {
		return fmt.Errorf("%s is %d; choose between %d and %d", key, value, least, most)
	}
	return nil
}

func within(key string, value, least, most time.Duration) error {
	if value < least || value > most {
		return fmt.Errorf("%s is %s; choose between %s and %s", key, FormatDuration(value), FormatDuration(least), FormatDuration(most))
	}
	return nil
}

// completeAddresses lets a local setup name only one of issuer and listen.
func (c *Config) completeAddresses() error {
	if c.Issuer != "" {
		issuer, err := parseIssuer(c.Issuer)
		if err != nil {
			return fmt.Errorf("issuer %q %w", c.Issuer, err)
		}
		if issuer.Scheme == "http" && c.TLS.CertFile != "" {
			return fmt.Errorf("issuer %q must use https, because tls.cert_file is set", c.Issuer)
		}
		if c.Listen == "" && issuer.Scheme == "http" && issuer.Port() != "" {
			c.Listen = issuer.Host
		}
	}
	c.Listen = cmp.Or(c.Listen, defaultListen)
	host, port, err := splitAddress("listen", c.Listen)
	if err != nil || c.Issuer != "" {
		return err
	}
	if !IsLoopback(host) {
		host = "127.0.0.1"
	}
	scheme := "http"
	if c.TLS.CertFile != "" {
		scheme = "https"
	}
	c.Issuer = scheme + "://" + net.JoinHostPort(host, port)
	return nil
}

func splitAddress(key, address string) (host, port string, err error) {
	host, port, err = net.SplitHostPort(address)
	if number, portErr := strconv.ParseUint(port, 10, 16); err != nil || portErr != nil || number == 0 {
		return "", "", fmt.Errorf("%s %q is not a host and a port; write it like 127.0.0.1:8080 or :8080", key, address)
	}
	return host, port, nil
}

func parseIssuer(text string) (*url.URL, error) {
	issuer, err := url.Parse(text)
	if err != nil || issuer.Hostname() == "" || (issuer.Scheme != "https" && issuer.Scheme != "http") {
		return nil, errors.New("is not a URL; write it like https://auth.example.com")
	}
	if issuer.Scheme == "http" && !IsLoopback(issuer.Hostname()) {
		return nil, errors.New("must use https, because only a loopback address may use http")
	}
	if issuer.Port() != "" {
		if _, _, err := splitAddress("", issuer.Host); err != nil {
			return nil, errors.New("must have a port between 1 and 65535")
		}
	}
	if issuer.User != nil || strings.ContainsAny(text, "?#") {
		return nil, errors.New("must have no user name, query or fragment")
	}
	if prefix := strings.TrimSuffix(issuer.Path, "/"); prefix != "" &&
		(path.Clean(prefix) != prefix || prefix == "/" || issuer.EscapedPath() != issuer.Path) {
		return nil, errors.New("must have a plain path, such as /auth")
	}
	return issuer, nil
}

// IsLoopback reports whether a host name or address always means this machine.
func IsLoopback(host string) bool {
	host = strings.ToLower(host)
	address, err := netip.ParseAddr(host)
	return host == "localhost" || strings.HasSuffix(host, ".localhost") || (err == nil && address.IsLoopback())
}

func (c *Config) completeStores() error {
	c.Redis.URL, c.Postgres.URL = tidy(c.Redis.URL), tidy(c.Postgres.URL)
	// A line ending stays for package mongo to judge, as it may have become a part of the database's name.
	if written := c.Mongo.URL; !IsMongoURL(written) || tidy(written) != strings.TrimRight(written, " \t\r\n") {
		c.Mongo.URL = tidy(written)
	}
	var problems []error
	if c.MasterKey != "" {
		problems = append(problems, CheckMasterKey(c.MasterKey))
	}
	if !c.IsEmbedded() && c.MasterKey == "" {
		problems = append(problems, fmt.Errorf("master_key is required with %s, and must be the same on every node; make one with: openssl rand -base64 32", c.StoreKey()))
	}
	if c.Postgres.URL != "" && c.Mongo.URL != "" {
		problems = append(problems, errors.New("postgres.url and mongo.url are both set; keep one, and move the data with: tollgate migrate --to URL"))
	}
	if c.Postgres.URL != "" && !IsPostgresURL(c.Postgres.URL) {
		problems = append(problems, errors.New("postgres.url must start with postgres:// or postgresql://"))
	}
	if c.Mongo.URL != "" && !IsMongoURL(c.Mongo.URL) {
		problems = append(problems, errors.New("mongo.url must start with mongodb:// or mongodb+srv://"))
	}
	return errors.Join(problems...)
}

// CheckMasterKey refuses a key that is too short.
func CheckMasterKey(key string) error {
	if utf8.RuneCountInString(key) < minMasterKeyLength {
		return fmt.Errorf("master_key needs %d characters or more; make one with: openssl rand -base64 32", minMasterKeyLength)
	}
	return nil
}

// StoreKey names the setting that says where the store is.
func (c *Config) StoreKey() string {
	switch {
	case c.Postgres.URL != "":
		return "postgres.url"
	case c.Mongo.URL != "":
		return "mongo.url"
	}
	return "data_dir"
}

// IsEmbedded reports whether the store is SQLite, and so on this machine alone.
func (c *Config) IsEmbedded() bool { return c.StoreKey() == "data_dir" }

// StoreAt returns a config that has nothing but the store at url, or nil if that is no store's URL.
func StoreAt(url string) *Config {
	switch {
	case IsPostgresURL(url):
		return &Config{Postgres: Database{URL: tidy(url)}}
	case IsMongoURL(url):
		return &Config{Mongo: Database{URL: url}}
	}
	return nil
}

// IsPostgresURL goes by the scheme alone. The driver checks the rest.
func IsPostgresURL(text string) bool {
	return strings.HasPrefix(text, "postgres://") || strings.HasPrefix(text, "postgresql://")
}

// IsMongoURL goes by the scheme alone. The driver checks the rest.
func IsMongoURL(text string) bool {
	return strings.HasPrefix(text, "mongodb://") || strings.HasPrefix(text, "mongodb+srv://")
}

func (m *Metrics) complete() error {
	if m.Listen == "" || m.Listen == "off" {
		m.Listen = ""
		return nil
	}
	_, _, err := splitAddress("metrics.listen", m.Listen)
	return err
}

func (t TLS) check() error {
	if (t.CertFile == "") != (t.KeyFile == "") {
		return errors.New("tls.cert_file and tls.key_file go together; set both or neither")
	}
	return nil
}

func (l Log) check() error {
	if err := new(slog.Level).UnmarshalText([]byte(l.Level)); err != nil {
		return fmt.Errorf("log.level %q is not one of debug, info, warn and error", l.Level)
	}
	return nil
}

// SlogLevel returns the checked level.
func (l Log) SlogLevel() slog.Level {
	var level slog.Level
	_ = level.UnmarshalText([]byte(l.Level)) // Load has checked it
	return level
}

func (c *Config) readClientSecrets() error {
	for i := range c.Clients {
		if err := readExactSecretOf(fmt.Sprintf("clients[%d]", i), "secret", &c.Clients[i].Secret, c.Clients[i].SecretFile); err != nil {
			return err
		}
	}
	return nil
}

// readSecretOf fills in a list entry's secret, whose key is name, from the file that name_file gives, if any.
func readSecretOf(entry, name string, secret *string, file string) error {
	err := readExactSecretOf(entry, name, secret, file)
	if file != "" {
		*secret = tidy(*secret)
	}
	return err
}

func readExactSecretOf(entry, name string, secret *string, file string) (err error) {
	if file == "" {
		return nil
	}
	if *secret != "" {
		return fmt.Errorf("%s has both %s and %[2]s_file; keep one", entry, name)
	}
	if *secret, err = readSecretFile(file); err != nil {
		return fmt.Errorf("%s.%s_file %w", entry, name, err)
	}
	return nil
}
