package main

import (
	"crypto/rand"
	"net/http"
	"sync"
	"time"

	"golang.org/x/oauth2"
)

const (
	sessionCookie = "dashboard_session"
	sessionTTL    = 12 * time.Hour
)

// session keeps a user's tokens on the server. The browser has only a random ID.
type session struct {
	id, email, idToken string
	// tokens refreshes the access token when it runs out, one request at a time.
	tokens oauth2.TokenSource
}

// sessions lives in memory, so a restart signs everyone out. With several processes, use your database.
type sessions struct{ byID sync.Map }

func (s *sessions) start(user *session) {
	user.id = rand.Text()
	s.byID.Store(user.id, user)
	time.AfterFunc(sessionTTL, func() { s.end(user) })
}

func (s *sessions) end(user *session) { s.byID.Delete(user.id) }

// find returns nil for a visitor who is not signed in.
func (s *sessions) find(r *http.Request) *session {
	cookie, err := r.Cookie(sessionCookie)
	if err != nil {
		return nil
	}
	value, _ := s.byID.Load(cookie.Value)
	user, _ := value.(*session)
	return user
}
