package jsonapi

import (
	"net/http"

	"github.com/tollgate-id/tollgate/internal/access/guard"
	"github.com/tollgate-id/tollgate/internal/identity/users"
	"github.com/tollgate-id/tollgate/internal/platform/problem"
)

// Profile is the routes on a user's account as a whole.
type Profile struct {
	Lifecycle *users.Lifecycle
}

type profileReply struct {
	Envelope
	User users.Profile `json:"user"`
}

// Mount adds the routes.
func (p *Profile) Mount(door Door) {
	owner := door.For(guard.Owner())
	owner.Handle("/api/account", p.show, http.MethodGet)
	owner.Handle("/api/account", p.change, http.MethodPatch)
	owner.Handle("/api/account", p.delete, http.MethodDelete)
	owner.Handle("/api/account/export", p.export, http.MethodGet)
}

func (p *Profile) show(w http.ResponseWriter, _ *http.Request, caller *guard.Caller) error {
	return Write(w, profileReply{OK("Your account."), users.ProfileOf(caller.User)})
}

func (p *Profile) change(w http.ResponseWriter, r *http.Request, caller *guard.Caller) error {
	var input users.ProfileChange
	if err := DecodeStrictly(r, &input); err != nil {
		return err
	}
	if input == (users.ProfileChange{}) {
		return problem.Invalid("name", "The field name is missing. Give it, or locale, or both.")
	}
	user, err := p.Lifecycle.ChangeOwn(r.Context(), caller, input)
	if err != nil {
		return err
	}
	return Write(w, profileReply{OK("Saved."), users.ProfileOf(user)})
}

func (p *Profile) export(w http.ResponseWriter, r *http.Request, caller *guard.Caller) error {
	data, err := p.Lifecycle.Export(r.Context(), caller)
	if err != nil {
		return err
	}
	return Write(w, struct {
		Envelope
		Data any `json:"data"`
	}{OK("Everything kept about you."), data})
}

func (p *Profile) delete(w http.ResponseWriter, r *http.Request, caller *guard.Caller) error {
	if err := p.Lifecycle.DeleteOwn(r.Context(), caller); err != nil {
		return err
	}
	return Write(w, OK("Your account has been deleted."))
}
