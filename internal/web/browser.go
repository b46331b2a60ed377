package web

import (
	"net/http"
	"strings"
	"time"
	"unicode"

	"github.com/tollgate-id/tollgate/internal/request"
	"github.com/tollgate-id/tollgate/internal/sessions"
	"github.com/tollgate-id/tollgate/storage"
)

const (
	sessionCookie = "session"
	// LoginPath is the sign-in page.
	LoginPath = "/login"

	maxUserAgentLength = 400
	maxDeviceLabel     = 100
)

// Browser keeps a browser's session in its cookie.
type Browser struct {
	Site     Site
	Sessions *sessions.Sessions
}

// Current returns the browser's session, or sessions.ErrSignedOut.
func (b *Browser) Current(r *http.Request) (sessions.Current, error) {
	current, err := b.Sessions.FromCookie(r.Context(), b.Site.Cookie(r, sessionCookie))
	if err != nil {
		return sessions.Current{}, err
	}
	request.From(r.Context()).UserID = current.User.ID
	return current, b.Sessions.Use(r.Context(), current.Session, time.Time{})
}

// SignIn starts the session of a user who has passed every check.
func (b *Browser) SignIn(w http.ResponseWriter, r *http.Request, user *storage.User, amr []string) (sessions.Current, error) {
	started, err := b.Sessions.Start(r.Context(), sessions.SignIn{
		User: user, AMR: amr, Device: DeviceOf(r), Browser: true, Cookie: b.Site.Cookie(r, sessionCookie),
	})
	if err != nil {
		return sessions.Current{}, err
	}
	request.From(r.Context()).UserID = user.ID
	http.SetCookie(w, b.Site.NewCookie(sessionCookie, started.Cookie, b.Sessions.BrowserTTL))
	return started.Current, nil
}

// Forget clears the cookie, if the request came with one. Ending the session is the caller's job.
func (b *Browser) Forget(w http.ResponseWriter, r *http.Request) {
	if b.Site.Cookie(r, sessionCookie) != "" {
		http.SetCookie(w, b.Site.NewCookie(sessionCookie, "", -time.Second))
	}
}

// DeviceOf returns what a request says about its sender.
func DeviceOf(r *http.Request) storage.Device {
	return storage.Device{
		IP:         request.From(r.Context()).IP,
		UserAgent:  headerText(r, "User-Agent", maxUserAgentLength),
		DeviceID:   headerText(r, "X-Device-Id", maxDeviceLabel),
		ClientType: headerText(r, "X-Client-Type", maxDeviceLabel),
		AppVersion: headerText(r, "X-App-Version", maxDeviceLabel),
		OSVersion:  headerText(r, "X-OS-Version", maxDeviceLabel),
	}
}

func headerText(r *http.Request, name string, limit int) string {
	value := r.Header.Get(name)
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return -1
		}
		return r
	}, strings.ToValidUTF8(value[:min(len(value), limit)], ""))
}
