package pages

import (
	"cmp"
	"context"
	"net/http"
	"strings"
	"time"

	"github.com/tollgate-id/tollgate/internal/access/guard"
	"github.com/tollgate-id/tollgate/internal/doors/web"
	"github.com/tollgate-id/tollgate/internal/identity/teams"
	"github.com/tollgate-id/tollgate/internal/platform/problem"
	"github.com/tollgate-id/tollgate/internal/platform/request"
	"github.com/tollgate-id/tollgate/internal/platform/words"
	"github.com/tollgate-id/tollgate/storage"
)

const (
	// invitationCookie holds a link's token while its reader signs in.
	invitationCookie = "invitation"
	invitationWait   = time.Hour
	// resumeInvitation, with a team's ID, is the next path of someone who signs in or up to join. That is stored and redirected to, so it holds no secret.
	resumeInvitation = teams.InvitationPath + "?" + teamParameter + "="
)

// Invitation is the page behind an invitation's link, and its part in signing in and up.
type Invitation struct {
	Pages      *web.Pages
	Browser    *web.Browser
	Teams      *teams.Teams
	SignUpOpen bool
}

type invitationPage struct {
	teams.Offer
	Token, Resume string
	SignUpOpen    bool
	// SignedIn is set if anyone is, and Account names them.
	SignedIn bool
	Account  string
	Problem  *problem.Problem
}

// WrongAccount reports whether someone else is signed in.
func (p invitationPage) WrongAccount() bool { return p.refusedWith(teams.CodeWrongEmail) }

// Unverified reports whether the address is still to be confirmed.
func (p invitationPage) Unverified() bool { return p.refusedWith(teams.CodeEmailNotVerified) }

// Full reports whether the team had no room.
func (p invitationPage) Full() bool { return p.refusedWith(teams.CodeTeamFull) }

func (p invitationPage) refusedWith(code string) bool {
	return p.Problem != nil && p.Problem.Code == code
}

// Mount adds the page.
func (i *Invitation) Mount() {
	routes := linkRoutes(i.Pages, linkToken)
	routes.Get(teams.InvitationPath, i.open)
	routes.Post(teams.InvitationPath, i.accept)
}

func (i *Invitation) open(w http.ResponseWriter, r *http.Request) error {
	caller, err := i.Browser.Visitor(r)
	if err != nil {
		return err
	}
	if teamID := r.Form.Get(teamParameter); storage.IsTeamID(teamID) {
		return i.resume(w, r, caller, teamID)
	}
	return i.show(w, r, caller, linkToken(r), nil)
}

// resume is for someone who is back from signing in or up, perhaps in a browser that never saw the link.
func (i *Invitation) resume(w http.ResponseWriter, r *http.Request, caller *guard.Caller, teamID string) error {
	if _, ok := i.waiting(r, resumeInvitation+teamID); ok {
		return i.show(w, r, caller, i.Pages.Site.Cookie(r, invitationCookie), nil)
	}
	if caller == nil {
		i.Pages.Site.Redirect(w, web.WithNext(web.LoginPath, resumeInvitation+teamID))
		return nil
	}
	_, err := caller.ForTeam(r.Context(), teamID)
	if problem.IsRefusal(err) {
		return i.Pages.Notify(w, r, web.Notice{
			Title: words.T("Open your invitation again"), Text: words.T("You are signed in. To join the team, open the link in the invitation's mail once more."),
			LinkPath: AccountPath, LinkText: words.T("Go to your account"),
		})
	}
	if err == nil {
		i.Pages.Site.Redirect(w, teamPath(teamID))
	}
	return err
}

// show shows an invitation under the refusal, if any, of a try to accept it.
func (i *Invitation) show(w http.ResponseWriter, r *http.Request, caller *guard.Caller, token string, refusal error) error {
	offer, err := i.Teams.Offer(r.Context(), token)
	if problem.Has(err, teams.CodeInvalidInvitation) {
		return i.Pages.RenderRefusal(w, r, err, "mailed/dead_link", func(refusal *problem.Problem) any {
			return deadLinkPage{Problem: refusal, Ways: []wayOn{{teamsPath, words.T("See your teams")}}}
		})
	}
	if err != nil {
		return err
	}
	http.SetCookie(w, i.Pages.Site.NewCookie(invitationCookie, token, invitationWait))
	page := invitationPage{Offer: offer, Token: token, Resume: resumeInvitation + offer.TeamID, SignUpOpen: i.SignUpOpen, SignedIn: caller != nil}
	if caller != nil {
		page.Account, refusal = cmp.Or(caller.User.Email, caller.User.Name), cmp.Or(refusal, offer.IsFor(caller.User))
	}
	if refusal == nil {
		return i.Pages.Render(w, r, "team/invitation", page)
	}
	return i.Pages.RenderRefusal(w, r, refusal, "team/invitation", func(refusal *problem.Problem) any {
		page.Problem = refusal
		return page
	})
}

func (i *Invitation) accept(w http.ResponseWriter, r *http.Request) error {
	caller, err := i.Browser.Visitor(r)
	if err != nil {
		return err
	}
	if caller == nil {
		return i.show(w, r, nil, linkToken(r), problem.Forbidden("You have been signed out. Sign in to join the team."))
	}
	team, err := i.Teams.Accept(r.Context(), caller, linkToken(r))
	if err != nil {
		return i.show(w, r, caller, linkToken(r), err)
	}
	i.Pages.Site.Redirect(w, i.joined(w, r, team))
	return nil
}

// joined returns the page that greets a new member.
func (i *Invitation) joined(w http.ResponseWriter, r *http.Request, team teams.Team) string {
	http.SetCookie(w, i.Pages.Site.NewCookie(invitationCookie, "", -time.Second))
	i.Pages.Site.Flash(w, i.Pages.Language(r).T("You have joined the team “{team}”.", "team", team.Name))
	return teamPath(team.ID)
}

// waiting returns the invitation that a next path resumes, if this browser has opened its link.
func (i *Invitation) waiting(r *http.Request, next string) (teams.Offer, bool) {
	teamID, resumes := strings.CutPrefix(next, resumeInvitation)
	if !resumes {
		return teams.Offer{}, false
	}
	offer, err := i.Teams.Offer(r.Context(), i.Pages.Site.Cookie(r, invitationCookie)) // its link will say what is wrong
	return offer, err == nil && offer.TeamID == teamID
}

// behind returns the invitation for which a sign-up was made, or nil. It is for whoever has opened the sign-up's link.
func (i *Invitation) behind(ctx context.Context, attempt *storage.SignUp) (*teams.Offer, error) {
	teamID, resumes := strings.CutPrefix(attempt.Next, resumeInvitation)
	if !resumes || !storage.IsTeamID(teamID) {
		return nil, nil
	}
	offer, err := i.Teams.OfferAtSignUp(ctx, teamID, attempt)
	if problem.IsRefusal(err) {
		return nil, nil
	}
	return &offer, err
}

// welcome has a new user join, and returns the page to go on to. Their account stands whether or not they can.
func (i *Invitation) welcome(w http.ResponseWriter, r *http.Request, user *storage.User, offer teams.Offer) string {
	team, err := i.Teams.AcceptAtSignUp(r.Context(), user, offer)
	if err == nil {
		return i.joined(w, r, team)
	}
	request.From(r.Context()).Err = err
	i.Pages.Site.Flash(w, i.Pages.Language(r).Say(words.Join(
		words.T("Your account is ready, but you have not joined the team yet."), problem.From(err).Text(), words.T("To try again, open the link in your invitation."),
	)))
	return teamsPath
}
