package web

import (
	"errors"
	"net/http"
	"strings"
	"time"
	"unicode"

	"github.com/tollgate-id/tollgate/internal/access/guard"
	"github.com/tollgate-id/tollgate/internal/access/sessions"
	"github.com/tollgate-id/tollgate/internal/platform/problem"
	"github.com/tollgate-id/tollgate/internal/platform/request"
	"github.com/tollgate-id/tollgate/internal/platform/words"
	"github.com/tollgate-id/tollgate/storage"
)

const (
	sessionCookie = "session"
	// LoginPath is the sign-in page.
	LoginPath = "/login"
	// SecurityPath is the page of a user's factors.
	SecurityPath = "/account/security"

	maxUserAgentLength = 400
	maxDeviceLabel     = 100
)

// Browser keeps a browser's session in its cookie.
type Browser struct {
	Site     Site
	Guard    *guard.Guard
	Sessions *sessions.Sessions
}

// Caller returns who is signed in, or sessions.ErrSignedOut.
func (b *Browser) Caller(r *http.Request) (*guard.Caller, error) {
	caller, err := b.Guard.Identify(r.Context(), guard.Cookie(b.Site.Cookie(r, sessionCookie)))
	if err == nil {
		request.From(r.Context()).Languages.Setting = caller.User.Locale
	}
	return caller, err
}

// Visitor is Caller for a page that is open to anyone. It returns nil for a browser that is signed out.
func (b *Browser) Visitor(r *http.Request) (*guard.Caller, error) {
	caller, err := b.Caller(r)
	if errors.Is(err, sessions.ErrSignedOut) {
		return nil, nil
	}
	return caller, err
}

// Pages returns pages for signed-in users. Whoever has to sign in, or to sign in again, does so and goes on to the path that back returns.
func (b *Browser) Pages(pages *Pages, back func(*http.Request) string) Group {
	group := pages.SameSite
	group.Identify = b.Caller
	group.Fail = func(w http.ResponseWriter, r *http.Request, err error) {
		if errors.Is(err, sessions.ErrSignedOut) || problem.Has(err, guard.CodeSignInAgain) {
			b.Site.Redirect(w, WithNext(LoginPath, back(r)))
			return
		}
		if problem.Has(err, guard.CodeSetUpSecondFactor) {
			_ = pages.render(w, r, http.StatusForbidden, "notice", Notice{ // a browser that has gone cannot be told
				Title: words.T("Set up a second factor"), Text: words.T("Admins need an authenticator app here. The console opens once you have one."),
				LinkPath: SecurityPath, LinkText: words.T("Set up an authenticator app"),
			})
			return
		}
		pages.fail(w, r, err)
	}
	return group
}

// SignIn starts the session of a user who has passed every check.
func (b *Browser) SignIn(w http.ResponseWriter, r *http.Request, user *storage.User, amr []string) error {
	started, err := b.Sessions.Start(r.Context(), sessions.SignIn{
		User: user, AMR: amr, Device: DeviceOf(r), Browser: true, Cookie: b.Site.Cookie(r, sessionCookie),
	})
	if err != nil {
		return err
	}
	request.From(r.Context()).UserID = user.ID
	http.SetCookie(w, b.Site.NewCookie(sessionCookie, started.Cookie, b.Sessions.BrowserTTL))
	return nil
}

// Keep sends the cookie that an operation has given the caller in place of the old one, if it has.
func (b *Browser) Keep(w http.ResponseWriter, caller *guard.Caller) {
	if caller != nil && caller.NewCookie != "" {
		http.SetCookie(w, b.Site.NewCookie(sessionCookie, caller.NewCookie, b.Sessions.BrowserTTL))
	}
}

// Forget clears the cookie, if the request came with one. Ending the session is the caller's job.
func (b *Browser) Forget(w http.ResponseWriter, r *http.Request) {
	if b.Site.Cookie(r, sessionCookie) != "" {
		http.SetCookie(w, b.Site.NewCookie(sessionCookie, "", -time.Second))
	}
}

// sessionAfter returns the session's cookie as the browser will have it once the reply in w has come.
func (b *Browser) sessionAfter(w http.ResponseWriter, r *http.Request) string {
	value := b.Site.Cookie(r, sessionCookie)
	for _, line := range w.Header()["Set-Cookie"] {
		if cookie, err := http.ParseSetCookie(line); err == nil && cookie.Name == b.Site.cookieName(sessionCookie) {
			value = cookie.Value
		}
	}
	return value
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
