package pages

import (
	"net/http"

	"github.com/tollgate-id/tollgate/internal/access/guard"
	"github.com/tollgate-id/tollgate/internal/doors/web"
	"github.com/tollgate-id/tollgate/internal/identity/external"
	"github.com/tollgate-id/tollgate/internal/platform/problem"
	"github.com/tollgate-id/tollgate/internal/platform/request"
)

const (
	// IdentitiesPath is the page of a user's linked identities.
	IdentitiesPath = "/account/identities"
	linkedResult   = "linked"
)

type identitiesPage struct {
	Linked []external.Linked
	// Result is how a trip to link an account ended: linkedResult or a problem's code.
	Result string
}

func (f *Federation) mountAccount() {
	routes := f.Account.For(guard.Owner())
	routes.Get(IdentitiesPath, func(visit *web.Visit) error { return f.showIdentities(visit, nil) })
	routes.Post(IdentitiesPath+"/link", f.startLink)
	routes.Post(IdentitiesPath+"/unlink", f.unlink)
}

func (f *Federation) showIdentities(visit *web.Visit, refusal error) error {
	linked, err := f.Identities.ListOwn(visit.Context(), visit.Caller)
	if err != nil {
		return err
	}
	page := identitiesPage{Linked: linked, Result: visit.Request.Form.Get("result")}
	if refusal != nil {
		return visit.Refuse(showable(refusal), "account/identities", page)
	}
	return visit.Render("account/identities", page)
}

func (f *Federation) startLink(visit *web.Visit) error {
	web.KeepReply(visit.Writer, false) // a trip works once, so each click needs its own
	purpose, err := external.Linking(visit.Context(), visit.Caller)
	if err != nil {
		return err
	}
	provider, err := f.provider(visit.Field("provider"))
	if err == nil {
		err = f.depart(visit.Writer, visit.Request, provider, purpose)
	}
	if err != nil {
		return f.showIdentities(visit, err)
	}
	return nil
}

// reportLink ends the trip that startLink began.
func (f *Federation) reportLink(w http.ResponseWriter, r *http.Request, err error) error {
	result := linkedResult
	if err != nil {
		if !problem.IsRefusal(showable(err)) {
			return err
		}
		request.From(r.Context()).Err, result = err, problem.From(err).Code
	}
	f.Pages.Site.Redirect(w, IdentitiesPath+"?result="+result)
	return nil
}

func (f *Federation) unlink(visit *web.Visit) error {
	if err := f.Identities.UnlinkOwn(visit.Context(), visit.Caller, visit.Field("id")); err != nil {
		return f.showIdentities(visit, err)
	}
	return visit.Done(IdentitiesPath, visit.T("The account is unlinked."))
}
