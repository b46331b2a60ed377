package pages

import (
	"github.com/tollgate-id/tollgate/internal/access/guard"
	"github.com/tollgate-id/tollgate/internal/access/selfservice"
	"github.com/tollgate-id/tollgate/internal/doors/web"
	"github.com/tollgate-id/tollgate/internal/platform/words"
	"github.com/tollgate-id/tollgate/storage"
)

// DevicesPath is the page of a user's sessions.
const DevicesPath = "/account/devices"

// Devices is that page.
type Devices struct {
	Area     *web.Area
	Sessions *selfservice.Sessions
}

// Mount adds the page.
func (d *Devices) Mount() {
	routes := d.Area.For(guard.Owner())
	routes.Get(DevicesPath, func(visit *web.Visit) error { return d.show(visit, nil) })
	routes.Post(DevicesPath+"/end", d.end)
	routes.Post(DevicesPath+"/end-all", d.endAll)
}

func (d *Devices) show(visit *web.Visit, refusal error) error {
	list, err := d.Sessions.List(visit.Context(), visit.Caller)
	if err != nil {
		return err
	}
	return visit.Refuse(refusal, "account/devices", list)
}

func (d *Devices) end(visit *web.Visit) error {
	reason := visit.Field("reason")
	if err := d.Sessions.End(visit.Context(), visit.Caller, visit.Field("id"), reason); err != nil {
		return d.show(visit, err)
	}
	return visit.Done(DevicesPath, visit.Say(withAdvice(words.T("The device has been signed out."), reason)))
}

func (d *Devices) endAll(visit *web.Visit) error {
	reason, everywhere := visit.Field("reason"), visit.Field("scope") == "all"
	count, err := d.Sessions.EndAll(visit.Context(), visit.Caller, reason, !everywhere)
	if err != nil {
		return d.show(visit, err)
	}
	if everywhere {
		d.Area.Browser.Forget(visit.Writer, visit.Request)
		return d.Area.Pages.Notify(visit.Writer, visit.Request, web.Notice{
			Title: words.T("You are signed out everywhere"), Text: withAdvice(words.T("Every device has to sign in again."), reason),
			LinkPath: web.LoginPath, LinkText: words.T("Sign in again"),
		})
	}
	return visit.Done(DevicesPath, visit.Say(withAdvice(words.T("Other devices signed out: {number}.", "number", count), reason)))
}

func withAdvice(outcome words.Text, reason string) words.Text {
	if reason == "" || reason == string(storage.ReasonManual) {
		return outcome
	}
	return words.Join(outcome, words.T("If someone else may know your password, change it too."))
}
