// Package face tests what a seller's customers see: branding, terms and labels, on the built binary.
package face

import (
	"encoding/json"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/tollgate-id/tollgate/test/harness"
	"github.com/tollgate-id/tollgate/test/standin/providers"
)

type (
	object  = harness.Object
	request = harness.Request
)

const (
	home     = "https://app.example.com/"
	terms    = "https://example.com/terms?v=2"
	privacy  = "https://example.com/privacy"
	support  = "help@example.com"
	password = "a few unrelated words"
	wideLogo = `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 120 30"/>`
)

const branded = `name: Example Speech
teams: {enabled: true}
user_apps: {scopes: [subscription, "audio:read"]}
branding: {logo_file: logo.svg, favicon_file: icon.svg, color: "#FC0", css_file: own.css,
  home_url: "` + home + `", terms_url: "` + terms + `", privacy_url: "` + privacy + `", support_email: ` + support + `}
`

const labelled = `{"defaultPlan": "free", "plans": [
	{"id": "free", "name": "Free", "quota": {"batch": 36000}, "features": ["diarization"]},
	{"id": "pro", "name": "Pro", "quota": {"batch": -1}, "features": ["sso"]},
	{"id": "deal", "name": "Deal", "hidden": true, "quota": {"$a.b": 1}}],
	"labels": {
		"meters": {"batch": {"name": "Transcription", "unit": "seconds", "translations": {"de": {"name": "Abschrift"}}}, "$a.b": "Unannounced"},
		"features": {"diarization": "Speaker labels", "sso": "Single sign-on & <more>"},
		"scopes": {"audio:read": "Listen to your recordings"}}}`

// shop is a running server with a seller's face and plans, a mailbox, and the stand-ins of the identity providers.
type shop struct {
	*harness.Server
	providers.Providers
	mailbox  *harness.Mailbox
	operator string
}

func openShop(t *testing.T, options harness.Options) shop {
	t.Helper()
	s := shop{mailbox: harness.NewMailbox(t)}
	options.Config += branded + "mail: {smtp_url: 'smtp://" + s.mailbox.Addr + "', from: no-reply@example.com}\n"
	options.Clients = `
  - {id: notes, name: Notes, redirect_uris: [` + harness.Callback + `], scopes: [openid, "audio:read"]}
  - {id: television, grants: [device_code], require_features: [sso]}
`
	s.Server = harness.New(t, options)
	write(t, s.Dir, "logo.svg", wideLogo, "icon.svg", `<svg xmlns="http://www.w3.org/2000/svg"/>`, "own.css", ":root { --radius: 0 }")
	s.Providers = providers.Start(t, s.Issuer, nil)
	s.AppendTo(t, s.ConfigFile())
	s.Start(t)
	s.operator = s.ClientToken(t, harness.Operator())
	s.admin(t, http.MethodPut, "/plans", json.RawMessage(labelled)).JSON(t, http.StatusOK)
	return s
}

func (s shop) admin(t *testing.T, method, path string, body any) harness.Reply {
	t.Helper()
	return s.Call(t, request{Method: method, URL: "/admin/api" + path, JSON: body, Bearer: s.operator})
}

func (s shop) post(t *testing.T, path string, status int, body object) object {
	t.Helper()
	return s.Call(t, request{URL: path, JSON: body}).JSON(t, status)
}

func (s shop) signIn(t *testing.T, user harness.User) *harness.Browser {
	t.Helper()
	browser := s.Browser()
	browser.Open(t, "/account").SignIn(t, user)
	return browser
}

// write takes the files' names and contents in turn.
func write(t *testing.T, folder string, namesAndContents ...string) {
	t.Helper()
	for file := range slices.Chunk(namesAndContents, 2) {
		path := filepath.Join(folder, file[0])
		require.NoError(t, os.MkdirAll(filepath.Dir(path), 0o700))
		require.NoError(t, os.WriteFile(path, []byte(file[1]), 0o600))
	}
}

func TestASellersShop(t *testing.T) {
	t.Parallel()
	harness.EachBackend(t, func(t *testing.T, options harness.Options) {
		s := openShop(t, options)
		for name, test := range map[string]func(*testing.T){
			"every page has the face":     s.everyPage,
			"mails have the face":         s.mails,
			"terms on the pages":          s.termsOnPages,
			"terms in the JSON API":       s.termsInTheAPI,
			"terms through a provider":    s.termsThroughAProvider,
			"labels on pages and mails":   s.labelsForCustomers,
			"labels through every door":   s.labelsThroughEachDoor,
			"consent is in the audit log": s.consentIsAudited,
		} {
			t.Run(name, func(t *testing.T) {
				t.Parallel()
				test(t)
			})
		}
	})
}
