package mailed

import (
	"net/http"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/tollgate-id/tollgate/test/harness"
)

const (
	finalizeReset = "/api/auth/reset/finalize"
	confirmEmail  = "/api/auth/change-email/confirm"
)

func (s suite) emailToken(t *testing.T, access, email string) string {
	t.Helper()
	s.post(t, http.StatusOK, "/api/auth/change-email/init", "bearer", access, "email", email)
	return s.box.Await(t, email, "Confirm your e-mail address").Token(t, "/email/confirm")
}

func (s suite) requireEndedByPassword(t *testing.T, access string) {
	t.Helper()
	reply := s.Call(t, harness.Request{URL: "/api/auth/verify", Bearer: access}).JSON(t, http.StatusUnauthorized)
	assert.Subset(t, reply, harness.Object{"code": "TOKEN_REVOKED", "reason": "password_change"})
}

func (s suite) resetByAPI(t *testing.T) {
	email, access := s.register(t)
	older, token, move := s.resetToken(t, email), s.resetToken(t, email), s.emailToken(t, access, newAddress())
	s.requireDead(t, finalizeReset, "resetToken", move, "password", renewed)
	s.requireDead(t, confirmEmail, "token", token)
	assert.Equal(t, "password", s.post(t, http.StatusBadRequest, finalizeReset, "resetToken", token, "password", "password1").Text("field"))
	s.post(t, http.StatusUnauthorized, finalizeReset, "resetToken", token, "password", renewed, "appId", "unknown")

	use := jsonRequest(finalizeReset, "resetToken", token, "password", renewed)
	assert.True(t, s.Active(t, s.raceForOne(t, use, use, use).Text("accessToken")))
	s.requireEndedByPassword(t, access)
	s.requireDead(t, finalizeReset, "resetToken", older, "password", strangers)
	s.requireDead(t, confirmEmail, "token", move)
	assert.False(t, s.signsIn(t, email, chosen))
	assert.True(t, s.signsIn(t, email, renewed))
	s.box.Await(t, email, "Your password was changed")
}

func (s suite) rejectReset(t *testing.T) {
	email, access := s.register(t)
	older, token := s.resetToken(t, email), s.resetToken(t, email)
	s.post(t, http.StatusOK, "/api/auth/reset/reject", "resetToken", token)
	s.requireDead(t, finalizeReset, "resetToken", token, "password", renewed)
	s.requireDead(t, finalizeReset, "resetToken", older, "password", renewed)
	assert.True(t, s.Active(t, access))
}

func (s suite) changePassword(t *testing.T) {
	const path = "/api/auth/change-password"
	email, access := s.register(t)
	user, reset := harness.User{Email: email, Password: chosen}, s.resetToken(t, email)
	other := s.Browser().Tokens(t, harness.Partner(), user).Access
	s.post(t, http.StatusForbidden, path, "bearer", other, "currentPassword", chosen, "password", renewed)
	s.post(t, http.StatusForbidden, "/api/auth/change-email/init", "bearer", other, "email", newAddress())
	for _, wrong := range []string{"", strangers} {
		assert.Equal(t, "currentPassword", s.post(t, http.StatusBadRequest, path, "bearer", access, "currentPassword", wrong, "password", renewed).Text("field"))
	}
	s.post(t, http.StatusOK, path, "bearer", access, "currentPassword", chosen, "password", renewed)
	assert.True(t, s.Active(t, access))
	assert.False(t, s.Active(t, other))
	s.requireDead(t, finalizeReset, "resetToken", reset, "password", strangers)
	assert.True(t, s.signsIn(t, email, renewed))
	s.box.Await(t, email, "Your password was changed")
}

func (s suite) emailByAPI(t *testing.T) {
	old, access := s.register(t)
	reset, mistyped := s.resetToken(t, old), s.emailToken(t, access, newAddress())
	s.box.Await(t, old, "about to change")

	// Someone else registers the address between the request and its confirmation.
	lost := newAddress()
	tooLate := s.emailToken(t, access, lost)
	s.requireDead(t, confirmEmail, "token", mistyped)
	s.post(t, http.StatusOK, "/api/register/confirm", "token", s.apply(t, lost, strangers))
	assert.Equal(t, "EMAIL_TAKEN", s.post(t, http.StatusConflict, confirmEmail, "token", tooLate).Text("code"))

	email := newAddress()
	use := jsonRequest(confirmEmail, "token", s.emailToken(t, access, email))
	assert.Equal(t, old, s.Introspect(t, access).Text("email"))
	s.raceForOne(t, use, use)
	assert.Contains(t, s.box.Await(t, old, "was changed").Text, email)
	s.requireDead(t, finalizeReset, "resetToken", reset, "password", strangers)
	assert.False(t, s.signsIn(t, old, chosen))
	assert.True(t, s.signsIn(t, email, chosen))
}
