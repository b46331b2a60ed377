// Package mailed tests sign-up, password reset, changes of password and address, and the delivery of their mails.
package mailed

import (
	"crypto/rand"
	"net/http"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tollgate-id/tollgate/test/harness"
)

const (
	chosen    = "the owner's own words"
	strangers = "what a stranger typed"
	renewed   = "a brand new password"
)

type suite struct {
	*harness.Server
	box *harness.Mailbox
}

func start(t *testing.T, options harness.Options) suite {
	t.Helper()
	box := harness.NewMailbox(t)
	options.Config += box.Config()
	return suite{Server: harness.Start(t, options), box: box}
}

func inParallel(t *testing.T, tests map[string]func(*testing.T)) {
	for name, test := range tests {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			test(t)
		})
	}
}

func TestOnEachBackend(t *testing.T) {
	t.Parallel()
	harness.EachBackend(t, func(t *testing.T, options harness.Options) {
		s := start(t, options)
		inParallel(t, map[string]func(*testing.T){
			"racing confirmations create one user": s.racingConfirmations,
			"a reset link works once":              s.resetByAPI,
			"an address changes":                   s.emailByAPI,
			"rival sign-ups through the API":       s.rivalsByAPI,
		})
	})
}

func TestFlows(t *testing.T) {
	t.Parallel()
	s := start(t, harness.Options{})
	inParallel(t, map[string]func(*testing.T){
		"sign-up resumes the authorization":    s.signUpResumes,
		"rival sign-ups in browsers":           s.rivalsInBrowsers,
		"a bare token for a browser's sign-up": s.bareTokenForBrowser,
		"a rejected sign-up is dropped":        s.rejectSignUp,
		"replies do not reveal accounts":       s.sameReplies,
		"bad input names its field":            s.badInput,
		"a rejected reset is cancelled":        s.rejectReset,
		"a password changes":                   s.changePassword,
		"mail is limited":                      s.mailLimits,
	})
}

func newAddress() string { return strings.ToLower(rand.Text()[:12]) + "@example.com" }

// jsonRequest takes fields by name and value. A field named bearer becomes the access token.
func jsonRequest(path string, pairs ...string) harness.Request {
	request, body := harness.Request{URL: path}, harness.Object{}
	for i := 0; i+1 < len(pairs); i += 2 {
		body[pairs[i]] = pairs[i+1]
	}
	request.JSON, request.Bearer = body, body.Text("bearer")
	delete(body, "bearer")
	return request
}

func (s suite) post(t *testing.T, status int, path string, pairs ...string) harness.Object {
	t.Helper()
	return s.Call(t, jsonRequest(path, pairs...)).JSON(t, status)
}

func (s suite) requireDead(t *testing.T, path string, pairs ...string) {
	t.Helper()
	require.Equal(t, "INVALID_LINK", s.post(t, http.StatusBadRequest, path, pairs...).Text("code"))
}

func (s suite) signsIn(t *testing.T, email, password string) bool {
	t.Helper()
	reply := s.Call(t, jsonRequest("/api/auth/login", "email", email, "password", password))
	require.Contains(t, []int{http.StatusOK, http.StatusUnauthorized}, reply.Status, reply.Body)
	return reply.Status == http.StatusOK
}

// apply signs up through the API, and returns the mailed token.
func (s suite) apply(t *testing.T, email, password string) string {
	t.Helper()
	s.post(t, http.StatusOK, "/api/register/signup", "email", email, "password", password)
	return s.box.Await(t, email, "Confirm your new account").Token(t, "/confirm")
}

// register returns the address and an access token of a new user whose password is chosen.
func (s suite) register(t *testing.T) (email, access string) {
	t.Helper()
	email = newAddress()
	return email, s.post(t, http.StatusOK, "/api/register/confirm", "token", s.apply(t, email, chosen)).Text("accessToken")
}

func (s suite) resetToken(t *testing.T, email string) string {
	t.Helper()
	s.post(t, http.StatusOK, "/api/auth/reset/init", "email", email)
	return s.box.Await(t, email, "Reset your password").Token(t, "/reset")
}

// raceForOne sends requests at once, and returns the reply of the only one that may succeed.
func (s suite) raceForOne(t *testing.T, requests ...harness.Request) (winner harness.Object) {
	t.Helper()
	replies := make([]harness.Reply, len(requests))
	var racing sync.WaitGroup
	for i, request := range requests {
		request.URL = s.URL + request.URL
		racing.Go(func() {
			var err error
			replies[i], err = harness.Send(t.Context(), request)
			assert.NoError(t, err)
		})
	}
	racing.Wait()
	for _, reply := range replies {
		if reply.Status != http.StatusOK {
			require.Equal(t, "INVALID_LINK", reply.JSON(t, http.StatusBadRequest).Text("code"))
			continue
		}
		require.Nil(t, winner, "two requests succeeded")
		winner = reply.JSON(t, http.StatusOK)
	}
	require.NotNil(t, winner)
	return winner
}
