package web

import (
	"context"
	"errors"
	"log/slog"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/tollgate-id/tollgate/internal/access/sessions"
	"github.com/tollgate-id/tollgate/internal/platform/problem"
	"github.com/tollgate-id/tollgate/internal/platform/ratelimit"
	"github.com/tollgate-id/tollgate/internal/platform/request"
	"github.com/tollgate-id/tollgate/internal/platform/words"
	"github.com/tollgate-id/tollgate/keys"
	"github.com/tollgate-id/tollgate/storage"
)

const (
	// browserCookie tells one browser from another. It signs nobody in.
	browserCookie = "browser"

	// repeatWindow is how long a reply is given again, with its cookies and any secret that it shows.
	repeatWindow = 15 * time.Minute
	// doneWindow is how long a reload or a used link is told that its work has been done.
	doneWindow = 24 * time.Hour
)

// Steps makes what a browser does safe to repeat. It keeps the reply to each form that succeeded, and gives it
// again when the same browser sends the same form, so handlers need not know of double clicks and reloads.
// Any other browser reaches the handler, and finds a one-use value spent.
type Steps struct {
	Store   storage.Steps
	Browser *Browser
	Vault   *keys.Vault
	Limiter *ratelimit.Limiter
	Log     *slog.Logger
	Now     func() time.Time
}

func (s *Steps) hasher() keys.Hasher { return s.Vault.Hasher("browser steps") }

// OneUse describes routes that use up a value, such as a mailed link's token. The browser
// that used it up may come back to them with it, from any tab, and is led on.
type OneUse struct {
	// Value returns the request's, or "" if it has none.
	Value func(*http.Request) string
	// ByGet is set where a redirect uses it up, not a form.
	ByGet bool
}

// Using returns the group for routes that use up a value.
func (p *Pages) Using(group Group, use OneUse) Group {
	group.Around = func(w http.ResponseWriter, r *http.Request, handler Handler) error {
		return p.serveStep(w, r, use, handler)
	}
	return group
}

// BrowserID returns the secret by which a browser is known, for a route of SameSite.
func (p *Pages) BrowserID(r *http.Request) string { return p.Site.Cookie(r, browserCookie) }

// recognize gives the browser an ID if it has none.
func (p *Pages) recognize(w http.ResponseWriter, r *http.Request) string {
	if id := p.BrowserID(r); id != "" {
		return id
	}
	cookie := p.Site.NewCookie(browserCookie, keys.NewSecret(), 0)
	http.SetCookie(w, cookie)
	r.AddCookie(cookie)
	return cookie.Value
}

// step is one request, as Steps tells it from others.
type step struct {
	// name is the same for all requests that would do the same thing in the same browser. It holds secrets.
	name string
	// formID names the copy of the form that was sent, and input is a hash of all else that it said.
	formID, input string
	// oneUse is set if name stands for a OneUse value, and acts unless the request only shows a page about that.
	oneUse, acts bool
}

func (p *Pages) serveStep(w http.ResponseWriter, r *http.Request, use OneUse, handler Handler) error {
	formID, value := takeFormID(r), ""
	if use.Value != nil {
		value = use.Value(r)
	}
	if use.ByGet && (value == "" || r.Method != http.MethodGet) {
		return handler(w, r) // a POST from another site comes without the ID, and must not replace it
	}
	browser := p.recognize(w, r)
	asked := step{formID: formID, oneUse: value != "", acts: use.ByGet || r.Method == http.MethodPost}
	if !asked.oneUse && (!asked.acts || asked.formID == "") {
		return handler(w, r)
	}
	// Anyone can send a form, and keeping it is a write. Past the limit, forms work as if none were ever repeated.
	if p.steps.Limiter.Take(r.Context(), ratelimit.Rule{Name: "browser-steps", Limit: 600, Window: time.Minute}, ratelimit.Network(r.Context())) != nil {
		return handler(w, r)
	}
	asked.input = p.steps.hasher().Text(r.Form.Encode())
	if !asked.oneUse {
		value = asked.input
	}
	asked.name = strings.Join([]string{"browser step", browser, r.URL.EscapedPath(), value}, "\n")
	for {
		if err := p.tryStep(w, r, asked, handler); !errors.Is(err, storage.ErrStepTaken) {
			return err
		}
	}
}

func (p *Pages) tryStep(w http.ResponseWriter, r *http.Request, asked step, handler Handler) error {
	record, err := p.steps.Store.Await(r.Context(), p.steps.hasher().Text(asked.name))
	if err != nil {
		return err
	}
	earlier, err := p.steps.open(asked, record)
	if err != nil {
		return err
	}
	if earlier != nil {
		if answered, err := p.answerRepeat(w, r, asked, earlier); answered || err != nil {
			return err
		}
	}
	if !asked.acts {
		return handler(w, r)
	}
	// A second click hangs up on the first, which must not be left half done.
	r = r.WithContext(context.WithoutCancel(r.Context()))
	if err := p.steps.Store.Claim(r.Context(), record); err != nil {
		return err
	}
	return p.steps.perform(w, r, asked, record, earlier, handler)
}

// answerRepeat answers a step that has been done, unless the request asks for it anew.
func (p *Pages) answerRepeat(w http.ResponseWriter, r *http.Request, asked step, earlier *keptReply) (answered bool, err error) {
	current, err := p.steps.isCurrent(r, earlier)
	if err != nil {
		return false, err
	}
	sameForm := asked.acts && asked.formID == earlier.FormIDs[0]
	// A callback that comes again from the session that it started is from the history, and the app has had its answer.
	if r.Method == http.MethodGet && !earlier.isPage() && p.Site.Cookie(r, sessionCookie) != earlier.SessionBefore {
		current = false
	}
	// The input may be a password, so only the step's own session or form learns whether it is the same.
	if asked.acts && !earlier.SignedIn && !sameForm {
		current = false
	}
	switch {
	case current && asked.acts && asked.input != earlier.Input:
		return false, nil
	case current && sameForm:
		earlier.send(w, true)
	case current && asked.oneUse && (asked.acts || earlier.isPage()):
		// Only the form's ID proves that this is no copy of a cookie that the step has replaced.
		earlier.send(w, false)
	case asked.oneUse:
		return true, p.AlreadyDone(w, r, strings.TrimPrefix(earlier.Location, p.Site.prefix))
	case earlier.isPage() && slices.Contains(earlier.FormIDs, asked.formID):
		return true, p.AlreadyDone(w, r, "")
	default:
		return false, nil
	}
	return true, nil
}

// AlreadyDone tells a browser that it has finished a step before, and offers to go on to next, a path that may be empty.
func (p *Pages) AlreadyDone(w http.ResponseWriter, r *http.Request, next string) error {
	if LocalPath(next) == "" {
		next = "/"
	}
	return p.Notify(w, r, Notice{
		Title: words.T("This is already done"), Text: words.T("You finished this step earlier, so nothing has been changed now."), LinkPath: next, LinkText: words.T("Continue"),
	})
}

// isCurrent keeps a reply from whoever uses the browser after a sign-out, and from a session that has been ended.
func (s *Steps) isCurrent(r *http.Request, reply *keptReply) (bool, error) {
	cookie := s.Browser.Site.Cookie(r, sessionCookie)
	if s.Now().Sub(reply.At) > repeatWindow || (cookie != reply.SessionBefore && cookie != reply.SessionAfter) {
		return false, nil
	}
	if !reply.SignedIn {
		return true, nil
	}
	_, err := s.Browser.Sessions.FromCookie(r.Context(), reply.SessionAfter)
	if errors.Is(err, sessions.ErrSignedOut) {
		return false, nil
	}
	return err == nil, err
}

// perform runs a step that has been claimed, and sends its reply once that is on record.
func (s *Steps) perform(w http.ResponseWriter, r *http.Request, asked step, record *storage.Step, earlier *keptReply, handler Handler) error {
	ctx, held := r.Context(), &heldReply{ResponseWriter: w, status: http.StatusOK}
	err := recovering(held, r, handler)
	session := s.Browser.Site.Cookie(r, sessionCookie)
	if err == nil && held.isWorthKeeping() {
		reply := held.kept(asked, earlier)
		reply.At, reply.SessionBefore, reply.SessionAfter = s.Now(), session, s.Browser.sessionAfter(w, r)
		reply.SignedIn = reply.SessionAfter != "" && request.From(ctx).UserID != ""
		s.afterwards(ctx, s.keep(ctx, asked, record, reply))
		held.send()
		return nil
	}
	s.afterwards(ctx, s.Store.Release(ctx, record))
	if err != nil {
		held.status = problem.From(err).Status
	}
	switch {
	case held.status == http.StatusNotFound && earlier != nil && !earlier.isPage() && earlier.SessionAfter == session:
		earlier.send(w, true) // what a second tab wants removed, the first has removed
	case err != nil:
		return err
	default:
		held.send()
	}
	return nil
}

// afterwards takes the error of a write that follows a step, which stands whether or not it is on record.
func (s *Steps) afterwards(ctx context.Context, err error) {
	if err != nil {
		s.Log.ErrorContext(ctx, "a form's reply could not be kept, so a repeat of it will run again", "error", err)
	}
}
