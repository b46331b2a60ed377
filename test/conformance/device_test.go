package conformance

import (
	"net/http"
	"net/url"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tollgate-id/tollgate/test/harness"
)

type device struct {
	userCode, link string
	poll           url.Values
}

func cli() *harness.Client { return &harness.Client{ID: "cli"} }

func startDevice(t *testing.T, s *harness.Server, pairs ...string) device {
	t.Helper()
	reply := s.Post(t, cli(), "/oauth2/device", form(pairs...)).JSON(t, http.StatusOK)
	return device{
		userCode: reply.Text("user_code"), link: reply.Text("verification_uri_complete"),
		poll: form("grant_type", "urn:ietf:params:oauth:grant-type:device_code", "device_code", reply.Text("device_code"), "client_id", "cli"),
	}
}

func (d device) requireAnswer(t *testing.T, s *harness.Server, code string) {
	t.Helper()
	refused(t, s.Post(t, cli(), tokenPath, d.poll), http.StatusBadRequest, code)
}

func (e extensions) deviceApproved(t *testing.T) {
	waiting := startDevice(t, e.Server, "scope", "openid email", "resource", resource)
	waiting.requireAnswer(t, e.other, "authorization_pending")
	browser := e.Browser()
	typed := strings.ToLower(strings.ReplaceAll(waiting.userCode, "-", ""))
	page := browser.Open(t, "/device").SignIn(t, e.user).Submit(t, "Continue", "user_code", typed)
	assert.Contains(t, page.Text(), "Allow Test CLI")
	assert.Contains(t, page.Text(), waiting.userCode)
	assert.Contains(t, page.Submit(t, "Allow").Text(), "The device is connected")
	assert.Contains(t, page.Submit(t, "Deny").Text(), "wrong, used or expired")

	guess := waiting
	guess.poll = harness.With(waiting.poll, "device_code", waiting.poll.Get("device_code")+"x")
	guess.requireAnswer(t, e.Server, "invalid_grant")
	won := e.winners(t, http.StatusOK, harness.Request{URL: tokenPath, Form: waiting.poll})
	require.Len(t, won, 1)
	waiting.requireAnswer(t, e.Server, "invalid_grant")
	tokens := won[0].Tokens(t)
	assert.Equal(t, e.user.Email, harness.Claims(t, tokens.ID)["email"])

	browser.Open(t, "/logout").Submit(t, "Sign out")
	assert.Equal(t, resource, e.Introspect(t, e.Refresh(t, cli(), tokens.Refresh).Tokens(t).Access)["aud"], "the device has a session of its own")
}

func (e extensions) deviceRefused(t *testing.T) {
	refused(t, e.Post(t, harness.SPA(), "/oauth2/device", nil), http.StatusBadRequest, "unauthorized_client")
	denied, orphaned := startDevice(t, e.Server), startDevice(t, e.Server)
	browser := e.Browser()
	browser.Open(t, denied.link).SignIn(t, e.user).Submit(t, "Deny")
	denied.requireAnswer(t, e.other, "access_denied")

	page := browser.Open(t, orphaned.link)
	forged := page.FormRequest(t, "Allow")
	forged.Header.Set("Sec-Fetch-Site", "cross-site")
	assert.Equal(t, http.StatusForbidden, browser.Do(t, forged).Status)
	page.Submit(t, "Allow")
	browser.Open(t, "/logout").Submit(t, "Sign out")
	orphaned.requireAnswer(t, e.other, "access_denied")
}
