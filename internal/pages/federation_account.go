package pages

import (
	"net/http"

	"github.com/tollgate-id/tollgate/internal/identities"
	"github.com/tollgate-id/tollgate/internal/problem"
	"github.com/tollgate-id/tollgate/internal/request"
	"github.com/tollgate-id/tollgate/internal/web"
)

const (
	identitiesPath = "/account/identities"
	linkedResult   = "linked"
)

type identitiesPage struct {
	Linked []identities.Linked
	// Result is how a trip to link an account ended: linkedResult or a problem's code.
	Result string
}

func (f *Federation) mountAccount() {
	f.Account.Get(identitiesPath, func(visit *web.Visit) error { return f.showIdentities(visit, nil) })
	f.Account.Post(identitiesPath+"/link", f.startLink)
	f.Account.Post(identitiesPath+"/unlink", f.unlink)
}

func (f *Federation) showIdentities(visit *web.Visit, refusal error) error {
	linked, err := f.Identities.List(visit.Context(), visit.User.ID)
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
	if err := visit.RequireRecent(); err != nil {
		return err
	}
	provider, err := f.provider(visit.Field("provider"))
	if err == nil {
		err = f.depart(visit.Writer, visit.Request, provider, identities.Purpose{LinkSessionID: visit.Session.ID})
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
	f.Pages.Site.Redirect(w, identitiesPath+"?result="+result)
	return nil
}

func (f *Federation) unlink(visit *web.Visit) error {
	if err := visit.RequireRecent(); err != nil {
		return err
	}
	if err := f.Identities.Unlink(visit.Context(), visit.Actor(), visit.User.ID, visit.Field("id")); err != nil {
		return f.showIdentities(visit, err)
	}
	return visit.Done(identitiesPath, "The account is unlinked.")
}
