package api

import (
	"net/http"

	"github.com/tollgate-id/tollgate/internal/problem"
	"github.com/tollgate-id/tollgate/internal/profile"
	"github.com/tollgate-id/tollgate/internal/tokens"
	"github.com/tollgate-id/tollgate/internal/web"
	"github.com/tollgate-id/tollgate/storage"
)

// Profile is the routes on a user's account as a whole.
type Profile struct {
	Guard    *Guard
	Profiles *profile.Profiles
}

type profileReply struct {
	Envelope
	User profile.Profile `json:"user"`
}

// Mount adds the routes.
func (p *Profile) Mount(routes web.Group) {
	routes.Handle("/api/account", p.Guard.User(p.show), http.MethodGet)
	routes.Handle("/api/account", p.Guard.User(p.rename), http.MethodPatch)
	routes.Handle("/api/account", p.Guard.User(p.delete), http.MethodDelete)
	routes.Handle("/api/account/export", p.Guard.User(p.export), http.MethodGet)
}

func (p *Profile) show(w http.ResponseWriter, _ *http.Request, access *tokens.Access) error {
	return Write(w, profileReply{OK("Your account."), profile.Of(access.User)})
}

func (p *Profile) rename(w http.ResponseWriter, r *http.Request, access *tokens.Access) error {
	var input struct {
		Name *string `json:"name"`
	}
	if err := DecodeStrictly(r, &input); err != nil {
		return err
	}
	if input.Name == nil {
		return problem.Invalid("name", "The field name is missing.")
	}
	user, err := p.Profiles.Rename(r.Context(), storage.UserActor(access.User.ID), access.User.ID, *input.Name)
	if err != nil {
		return err
	}
	return Write(w, profileReply{OK("Saved."), profile.Of(user)})
}

func (p *Profile) export(w http.ResponseWriter, r *http.Request, access *tokens.Access) error {
	data, err := p.Profiles.Export(r.Context(), signedIn(access))
	if err != nil {
		return err
	}
	return Write(w, struct {
		Envelope
		Data any `json:"data"`
	}{OK("Everything kept about you."), data})
}

func (p *Profile) delete(w http.ResponseWriter, r *http.Request, access *tokens.Access) error {
	if err := p.Profiles.Delete(r.Context(), signedIn(access)); err != nil {
		return err
	}
	return Write(w, OK("Your account has been deleted."))
}
