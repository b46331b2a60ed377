package pages

import (
	"cmp"
	"net/http"
	"time"

	"github.com/tollgate-id/tollgate/internal/access/guard"
	"github.com/tollgate-id/tollgate/internal/doors/web"
	"github.com/tollgate-id/tollgate/internal/identity/external"
	"github.com/tollgate-id/tollgate/internal/identity/password"
	"github.com/tollgate-id/tollgate/internal/platform/problem"
)

const (
	pendingCookie = "federation_pending"

	federatedSignUpPath = "/federation/signup"
	federatedCodePath   = "/federation/code"
	confirmLinkPath     = "/federation/link"
)

// pendingPage is a step between a provider's answer and an account.
type pendingPage struct {
	Identity external.Verified
	Policy   external.Policy
	// Name and Email are as last entered.
	Name, Email string
	Next        string
	// SignedInAs names the account that the browser is in, if any.
	SignedInAs        string
	MinPasswordLength int
	Problem           *problem.Problem
}

func (f *Federation) mountPending() {
	routes := f.Pages.SameSite.Open()
	routes.Get(federatedSignUpPath, f.step(f.showSignUp))
	routes.Post(federatedSignUpPath, f.step(f.signUp))
	routes.Get(federatedCodePath, f.step(f.showCode))
	routes.Post(federatedCodePath, f.step(f.confirmEmail))
	routes.Get(confirmLinkPath, f.step(f.showLink))
	routes.Post(confirmLinkPath, f.step(f.confirmLink))
}

func (f *Federation) ticket(r *http.Request) string { return f.Pages.Site.Cookie(r, pendingCookie) }

func (f *Federation) pending(r *http.Request) (external.Pending, error) {
	return f.Identities.Pending(r.Context(), f.ticket(r))
}

// step gives a handler the browser's pending sign-in, and shows the login page if it cannot go on.
func (f *Federation) step(handle func(http.ResponseWriter, *http.Request, external.Pending) error) web.Handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		if f.ticket(r) == "" {
			caller, err := f.Finisher.Browser.Visitor(r)
			if err != nil {
				return err
			}
			if caller != nil {
				return f.Pages.AlreadyDone(w, r, web.Next(r))
			}
		}
		pending, err := f.pending(r)
		// A form must act on the identity that it showed, though another tab may have brought a new one.
		if err == nil && r.Method == http.MethodPost && r.PostForm.Get("identity") != pending.Identity.IdentityID {
			err = problem.Invalid("", "Another sign-in was started in this browser. Start again.")
		}
		if err == nil {
			err = handle(w, r, pending)
		}
		if err != nil {
			return f.refuse(w, r, err, cmp.Or(pending.Next, web.Next(r)))
		}
		return nil
	}
}

func (f *Federation) proceed(w http.ResponseWriter, r *http.Request, outcome external.Outcome) error {
	if outcome.Pending == nil {
		f.forgetTicket(w)
		return f.Finisher.Finish(w, r, outcome.Proof, outcome.Next)
	}
	http.SetCookie(w, f.Pages.Site.NewCookie(pendingCookie, outcome.Ticket, external.PendingTTL))
	return f.goToStep(w, *outcome.Pending)
}

func (f *Federation) forgetTicket(w http.ResponseWriter) {
	http.SetCookie(w, f.Pages.Site.NewCookie(pendingCookie, "", -time.Second))
}

// goToStep puts next in the address too, where it outlasts the ticket.
func (f *Federation) goToStep(w http.ResponseWriter, pending external.Pending) error {
	paths := map[external.Step]string{external.StepDetails: federatedSignUpPath, external.StepCode: federatedCodePath, external.StepLink: confirmLinkPath}
	f.Pages.Site.Redirect(w, web.WithNext(paths[pending.Step], pending.Next))
	return nil
}

func (f *Federation) pageOf(pending external.Pending) pendingPage {
	page := pendingPage{
		Identity: pending.Identity, Policy: f.Identities.Policy(), Name: pending.Identity.Name, Email: pending.Email,
		Next: pending.Next, MinPasswordLength: password.MinLength,
	}
	if pending.Draft != nil {
		page.Name = pending.Draft.Name
	}
	return page
}

// answer goes on after a form, or shows it again if the person can mend what was refused.
func (f *Federation) answer(w http.ResponseWriter, r *http.Request, outcome external.Outcome, err error, name string, page pendingPage) error {
	if err == nil {
		return f.proceed(w, r, outcome)
	}
	if refusal := problem.From(err); refusal.Field == "" && refusal.Status != http.StatusTooManyRequests {
		return err
	}
	return f.Pages.RenderRefusal(w, r, err, name, func(refusal *problem.Problem) any {
		page.Problem = refusal
		return page
	})
}

func (f *Federation) showSignUp(w http.ResponseWriter, r *http.Request, pending external.Pending) error {
	if pending.Step == external.StepLink {
		return f.goToStep(w, pending)
	}
	caller, err := f.Finisher.Browser.Visitor(r)
	if err != nil {
		return err
	}
	page := f.pageOf(pending)
	if caller != nil {
		page.SignedInAs = cmp.Or(caller.User.Email, caller.User.Name, f.Pages.Language(r).T("another account // in place of an address"))
	}
	return f.Pages.Render(w, r, "federation/signup", page)
}

func (f *Federation) signUp(w http.ResponseWriter, r *http.Request, pending external.Pending) error {
	details := external.Details{Email: r.PostForm.Get("email"), Name: r.PostForm.Get("name"), Password: r.PostForm.Get("password"), AcceptTerms: new(true)}
	outcome, err := f.Identities.SignUp(r.Context(), f.ticket(r), details)
	page := f.pageOf(pending)
	page.Name, page.Email = details.Name, details.Email
	return f.answer(w, r, outcome, err, "federation/signup", page)
}

func (f *Federation) showCode(w http.ResponseWriter, r *http.Request, pending external.Pending) error {
	if pending.Step != external.StepCode {
		return f.goToStep(w, pending)
	}
	return f.Pages.Render(w, r, "federation/code", f.pageOf(pending))
}

func (f *Federation) confirmEmail(w http.ResponseWriter, r *http.Request, pending external.Pending) error {
	outcome, err := f.Identities.ConfirmEmail(r.Context(), f.ticket(r), r.PostForm.Get("code"))
	return f.answer(w, r, outcome, err, "federation/code", f.pageOf(pending))
}

// showLink has the owner sign in by the ordinary routes, which come back here, and then asks.
func (f *Federation) showLink(w http.ResponseWriter, r *http.Request, pending external.Pending) error {
	if pending.Step != external.StepLink {
		return f.goToStep(w, pending)
	}
	caller, err := f.Finisher.Browser.Visitor(r)
	if err != nil {
		return err
	}
	if f.Identities.CheckOwner(r.Context(), pending, caller) != nil {
		return f.Pages.Render(w, r, "federation/prove", f.pageOf(pending))
	}
	return f.Pages.Render(w, r, "federation/link", f.pageOf(pending))
}

func (f *Federation) confirmLink(w http.ResponseWriter, r *http.Request, pending external.Pending) error {
	caller, err := f.Finisher.Browser.Visitor(r)
	if err != nil {
		return err
	}
	if caller == nil {
		return f.goToStep(w, pending)
	}
	if r.PostForm.Has("skip") {
		err = f.Identities.Abandon(r.Context(), f.ticket(r))
	} else {
		err = f.Identities.LinkPending(r.Context(), f.ticket(r), caller)
	}
	if problem.Has(err, guard.CodeSignInAgain) {
		return f.goToStep(w, pending)
	}
	if err != nil {
		return err
	}
	f.forgetTicket(w)
	f.Finisher.Browser.Keep(w, caller)
	f.Pages.Site.Redirect(w, cmp.Or(pending.Next, IdentitiesPath))
	return nil
}
