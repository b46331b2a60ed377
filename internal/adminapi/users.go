package adminapi

import (
	"net/http"

	"github.com/tollgate-id/tollgate/internal/admin"
	"github.com/tollgate-id/tollgate/internal/api"
	"github.com/tollgate-id/tollgate/internal/factors"
	"github.com/tollgate-id/tollgate/internal/profile"
	"github.com/tollgate-id/tollgate/internal/web"
	"github.com/tollgate-id/tollgate/storage"
)

// Users is the routes for accounts.
type Users struct{ Users *admin.Users }

// Mount adds the routes.
func (u *Users) Mount(routes Routes) {
	routes.Handle(http.MethodGet, "/admin/api/users", u.list)
	routes.Handle(http.MethodPost, "/admin/api/users", u.create)
	routes.Handle(http.MethodGet, "/admin/api/users/{id}", u.show)
	routes.Handle(http.MethodPatch, "/admin/api/users/{id}", u.change)
	routes.Handle(http.MethodDelete, "/admin/api/users/{id}", u.delete)
	routes.Handle(http.MethodDelete, "/admin/api/users/{id}/factors", u.resetFactors)
	routes.Handle(http.MethodPost, "/admin/api/users/{id}/password-reset", u.sendReset)
}

type userReply struct {
	api.Envelope
	User    profile.Profile  `json:"user"`
	Factors *factors.Summary `json:"factors,omitempty"`
}

func (u *Users) list(w http.ResponseWriter, r *http.Request, _ storage.Actor) error {
	query := r.URL.Query()
	list, err := u.Users.List(r.Context(), admin.UserFilter{Search: query.Get("search"), Name: query.Get("name"), Role: storage.Role(query.Get("role"))}, pagingOf(r))
	if err != nil {
		return err
	}
	return api.Write(w, struct {
		paged
		Users []profile.Profile `json:"users"`
	}{pageOf("Users.", list.Next), list.Items})
}

func (u *Users) create(w http.ResponseWriter, r *http.Request, actor storage.Actor) error {
	var input admin.NewUser
	if err := api.DecodeStrictly(r, &input); err != nil {
		return err
	}
	user, err := u.Users.Create(r.Context(), actor, input)
	if err != nil {
		return err
	}
	return api.Write(w, userReply{Envelope: api.Success(http.StatusCreated, "User created."), User: profile.Of(user)})
}

func (u *Users) show(w http.ResponseWriter, r *http.Request, _ storage.Actor) error {
	user, err := u.Users.Find(r.Context(), web.PathValue(r, "id"))
	if err != nil {
		return err
	}
	summary, err := u.Users.Factors.Summarize(r.Context(), user.ID)
	if err != nil {
		return err
	}
	return api.Write(w, userReply{Envelope: api.OK("The user."), User: profile.Of(user), Factors: &summary})
}

func (u *Users) change(w http.ResponseWriter, r *http.Request, actor storage.Actor) error {
	var change admin.UserChange
	if err := api.DecodeStrictly(r, &change); err != nil {
		return err
	}
	user, err := u.Users.Change(r.Context(), actor, web.PathValue(r, "id"), change)
	if err != nil {
		return err
	}
	return api.Write(w, userReply{Envelope: api.OK("Saved."), User: profile.Of(user)})
}

func (u *Users) delete(w http.ResponseWriter, r *http.Request, actor storage.Actor) error {
	return writeDone(w, "The user has been deleted.", u.Users.Delete(r.Context(), actor, web.PathValue(r, "id")))
}

func (u *Users) resetFactors(w http.ResponseWriter, r *http.Request, actor storage.Actor) error {
	return writeDone(w, "The user's factors have been reset.", u.Users.ResetFactors(r.Context(), actor, web.PathValue(r, "id")))
}

func (u *Users) sendReset(w http.ResponseWriter, r *http.Request, actor storage.Actor) error {
	return writeDone(w, "A reset link is on its way to the user.", u.Users.SendReset(r.Context(), actor, web.PathValue(r, "id")))
}
