package formats

import (
	"regexp"
	"strings"

	"github.com/tollgate-id/tollgate/internal/identity/external"
)

var (
	subjectPattern = regexp.MustCompile(`^[!-~]+$`)
	digitsPattern  = regexp.MustCompile(`^\d+$`)
	// A spreadsheet may group digits, or add decimals.
	reformattedPattern = regexp.MustCompile(`^\d+([.,']\d+)+$`)
	// A spreadsheet keeps 15 of a Google subject's 21 digits.
	zeroedPattern = regexp.MustCompile(`^\d{15}0{6}$`)
)

// providerNamed returns our ID of a provider that another system names, or "".
func providerNamed(name string) string {
	switch key(name) {
	case "google", "googleoauth2", "googlecom", "oauthgoogle":
		return "google"
	case "apple", "applecom", "signinwithapple", "oauthapple", "appleid":
		return "apple"
	case "github", "githubcom", "oauthgithub":
		return "github"
	}
	return ""
}

// isLocal reports whether a provider's name stands for the system's own sign-in.
func isLocal(name string) bool {
	switch key(name) {
	case "", "email", "password", "local", "credential", "credentials", "auth0", "phone", "sms":
		return true
	}
	return false
}

// link adds an account at a provider, which the file names in its own way.
func (r *Record) link(providerName, subject string) {
	provider := providerNamed(providerName)
	switch {
	case isLocal(providerName):
	case provider == "":
		r.warn("the link to %.40s does not carry over; only those to Google, Apple and GitHub do", providerName)
	case subject == "":
		r.Pending.Providers = append(r.Pending.Providers, provider)
	case roundedPattern.MatchString(subject), provider != "apple" && reformattedPattern.MatchString(subject):
		r.refuse("the %s subject %v", provider, errRounded(subject))
	case len(subject) > 255, !subjectPattern.MatchString(subject), strings.Contains(subject, "@"), provider == "github" && !digitsPattern.MatchString(subject):
		r.refuse("%.40q is not the ID that %s gives an account", subject, provider)
	default:
		r.addLink(external.Portable{Provider: provider, Subject: subject})
	}
}

// links is a table of accounts at providers, as django-allauth, OmniAuth and Auth.js keep them.
func links() *format {
	return &format{
		title: "links to providers",
		marks: []string{"user_id provider uid !email", "user provider uid !email", "user_id provider providerAccountId !email", "user_id provider subject !email"},
		columns: columns{
			fieldID: "user_id user", fieldProvider: "provider", fieldSubject: "uid providerAccountId subject",
			fieldUnneeded: "extra_data secret token_secret expires expires_at",
		},
	}
}
