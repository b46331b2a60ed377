package pages

import (
	"fmt"

	"github.com/tollgate-id/tollgate/internal/devices"
	"github.com/tollgate-id/tollgate/internal/web"
	"github.com/tollgate-id/tollgate/storage"
)

// DevicesPath is the page of a user's sessions.
const DevicesPath = "/account/devices"

// Devices is that page.
type Devices struct {
	Area    *web.Area
	Devices *devices.Devices
}

// Mount adds the page.
func (d *Devices) Mount() {
	d.Area.Get(DevicesPath, func(visit *web.Visit) error { return d.show(visit, nil) })
	d.Area.Post(DevicesPath+"/end", d.end)
	d.Area.Post(DevicesPath+"/end-all", d.endAll)
}

func (d *Devices) show(visit *web.Visit, refusal error) error {
	list, err := d.Devices.List(visit.Context(), visit.Current)
	if err != nil {
		return err
	}
	return visit.Refuse(refusal, "account/devices", list)
}

func (d *Devices) end(visit *web.Visit) error {
	reason := storage.Reason(visit.Field("reason"))
	if err := d.Devices.End(visit.Context(), visit.User.ID, visit.Field("id"), reason); err != nil {
		return d.show(visit, err)
	}
	return visit.Done(DevicesPath, "The device has been signed out."+advice(reason))
}

func (d *Devices) endAll(visit *web.Visit) error {
	reason, everywhere := storage.Reason(visit.Field("reason")), visit.Field("scope") == "all"
	var keep []string
	if !everywhere {
		keep = append(keep, visit.Session.ID)
	}
	count, err := d.Devices.EndAll(visit.Context(), visit.User.ID, reason, keep...)
	if err != nil {
		return d.show(visit, err)
	}
	if everywhere {
		d.Area.Browser.Forget(visit.Writer, visit.Request)
		return d.Area.Pages.Notify(visit.Writer, web.Notice{
			Title: "You are signed out everywhere", Text: "Every device has to sign in again." + advice(reason), LinkPath: web.LoginPath, LinkText: "Sign in again",
		})
	}
	return visit.Done(DevicesPath, fmt.Sprintf("Other devices signed out: %d.%s", count, advice(reason)))
}

func advice(reason storage.Reason) string {
	if reason == "" || reason == storage.ReasonManual {
		return ""
	}
	return " If someone else may know your password, change it too."
}
