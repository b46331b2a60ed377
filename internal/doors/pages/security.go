package pages

import (
	"html/template"
	"net/http"
	"net/url"
	"strings"

	"github.com/tollgate-id/tollgate/internal/access/guard"
	"github.com/tollgate-id/tollgate/internal/doors/web"
	"github.com/tollgate-id/tollgate/internal/identity/factors"
	"github.com/tollgate-id/tollgate/internal/platform/problem"
)

// SecurityPath is the page of a user's factors.
const SecurityPath = web.SecurityPath

// Security is the account page for the authenticator app, recovery codes and passkeys.
type Security struct {
	Factors *factors.Factors
}

type securityPage struct {
	factors.Summary
	PasskeysAvailable bool
	PasskeysFull      bool
}

type enrolmentPage struct {
	Key         string
	QRCode, URL template.URL
}

type recoveryCodesPage struct {
	Codes    []string
	Download template.URL
	// JustEnabled is set for the first codes, and not for their replacements.
	JustEnabled bool
}

// Mount adds the pages.
func (s *Security) Mount(area *web.Area) {
	routes := area.For(guard.Owner())
	routes.Get(SecurityPath, s.show)
	for path, action := range map[string]func(*web.Visit) error{
		"/totp":             s.beginTOTP,
		"/totp/confirm":     s.confirmTOTP,
		"/totp/disable":     s.disableTOTP,
		"/recovery-codes":   s.replaceRecoveryCodes,
		"/passkeys":         s.addPasskey,
		"/passkeys/options": s.beginPasskey,
		"/passkeys/remove":  s.removePasskey,
	} {
		routes.Post(SecurityPath+path, s.refusingOnOverview(action))
	}
}

func (s *Security) overview(visit *web.Visit) (securityPage, error) {
	summary, err := s.Factors.SummarizeOwn(visit.Context(), visit.Caller)
	return securityPage{Summary: summary, PasskeysAvailable: s.Factors.PasskeysAvailable(), PasskeysFull: len(summary.Passkeys) >= factors.MaxPasskeys}, err
}

func (s *Security) show(visit *web.Visit) error {
	page, err := s.overview(visit)
	if err != nil {
		return err
	}
	return visit.Render("account/security", page)
}

func (s *Security) refusingOnOverview(action func(*web.Visit) error) func(*web.Visit) error {
	return func(visit *web.Visit) error {
		refusal := action(visit)
		if !problem.IsRefusal(refusal) {
			return refusal
		}
		page, err := s.overview(visit)
		if err != nil {
			return err
		}
		return visit.Refuse(refusal, "account/security", page)
	}
}

func (s *Security) enrolment(visit *web.Visit) (enrolmentPage, error) {
	enrolment, err := s.Factors.BeginTOTP(visit.Context(), visit.Caller)
	//nolint:gosec // both URLs are built by us, with their parts escaped
	return enrolmentPage{Key: factors.InGroups(enrolment.Secret, " "), QRCode: template.URL(enrolment.QRCode), URL: template.URL(enrolment.URL)}, err
}

func (s *Security) beginTOTP(visit *web.Visit) error {
	page, err := s.enrolment(visit)
	if err != nil {
		return err
	}
	return visit.Render("account/totp", page)
}

func (s *Security) confirmTOTP(visit *web.Visit) error {
	codes, refusal := s.Factors.ConfirmTOTP(visit.Context(), visit.Caller, visit.Field("code"))
	if refusal == nil {
		return showRecoveryCodes(visit, codes, true)
	}
	if problem.Has(refusal, factors.CodeAlreadyEnabled) { // by another tab
		return visit.Done(SecurityPath, visit.Say(problem.From(refusal).Text()))
	}
	if !problem.IsRefusal(refusal) {
		return refusal
	}
	page, err := s.enrolment(visit)
	if err != nil {
		return err
	}
	return visit.Refuse(refusal, "account/totp", page)
}

func (s *Security) replaceRecoveryCodes(visit *web.Visit) error {
	codes, err := s.Factors.ReplaceRecoveryCodes(visit.Context(), visit.Caller)
	if err != nil {
		return err
	}
	return showRecoveryCodes(visit, codes, false)
}

func showRecoveryCodes(visit *web.Visit, codes []string, justEnabled bool) error {
	download := template.URL("data:text/plain," + url.PathEscape(strings.Join(codes, "\n")+"\n")) //nolint:gosec // escaped
	return visit.Render("account/recovery_codes", recoveryCodesPage{Codes: codes, Download: download, JustEnabled: justEnabled})
}

func (s *Security) disableTOTP(visit *web.Visit) error {
	if err := s.Factors.DisableTOTP(visit.Context(), visit.Caller); err != nil && !problem.Has(err, factors.CodeNotEnabled) {
		return err
	}
	return visit.Done(SecurityPath, visit.T("Two-factor authentication is off."))
}

func (s *Security) beginPasskey(visit *web.Visit) error {
	ceremony, err := s.Factors.BeginPasskey(visit.Context(), visit.Caller)
	if err != nil {
		return err
	}
	return web.WriteJSON(visit.Writer, http.StatusOK, ceremony)
}

func (s *Security) addPasskey(visit *web.Visit) error {
	if _, err := s.Factors.AddPasskey(visit.Context(), visit.Caller, visit.Field("name"), passkeyResponse(visit.Request)); err != nil {
		return err
	}
	return visit.Done(SecurityPath, visit.T("Passkey added."))
}

func (s *Security) removePasskey(visit *web.Visit) error {
	if err := s.Factors.RemovePasskey(visit.Context(), visit.Caller, visit.Field("id")); err != nil {
		return err
	}
	return visit.Done(SecurityPath, visit.T("Passkey removed. You can also delete it from your device."))
}
