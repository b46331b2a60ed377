package api

import (
	"net/http"

	"github.com/tollgate-id/tollgate/internal/clients"
	"github.com/tollgate-id/tollgate/internal/tokens"
	"github.com/tollgate-id/tollgate/internal/userapps"
	"github.com/tollgate-id/tollgate/internal/web"
)

// Apps is the routes on a user's own apps and on those that they have connected.
type Apps struct {
	Guard     *Guard
	Owned     *userapps.Owned
	Connected *userapps.Connected
}

type appReply struct {
	Envelope
	App userapps.App `json:"app"`
}

// Mount adds the routes.
func (a *Apps) Mount(routes web.Group) {
	routes.Handle("/api/account/apps", a.Guard.User(a.list), http.MethodGet)
	routes.Post("/api/account/apps", a.Guard.User(a.create))
	routes.Handle("/api/account/apps/{id}", a.Guard.User(a.delete), http.MethodDelete)
	routes.Post("/api/account/apps/{id}/secret", a.Guard.User(a.rotate))
	routes.Handle("/api/account/connections", a.Guard.User(a.listConnections), http.MethodGet)
	routes.Handle("/api/account/connections/{id}", a.Guard.User(a.withdraw), http.MethodDelete)
}

func (a *Apps) list(w http.ResponseWriter, r *http.Request, access *tokens.Access) error {
	apps, err := a.Owned.List(r.Context(), access.User.ID)
	if err != nil {
		return err
	}
	return Write(w, struct {
		Envelope
		Apps            []userapps.App `json:"apps"`
		AvailableScopes []string       `json:"availableScopes"`
	}{OK("Your apps."), apps, append([]string{}, a.Owned.Policy.Scopes...)})
}

func (a *Apps) create(w http.ResponseWriter, r *http.Request, access *tokens.Access) error {
	input := struct {
		Name   string   `json:"name"`
		Scopes []string `json:"scopes"`
	}{}
	if err := Decode(r, &input); err != nil {
		return err
	}
	if input.Scopes == nil {
		input.Scopes = a.Owned.Policy.Scopes
	}
	app, err := a.Owned.Create(r.Context(), signedIn(access), input.Name, input.Scopes)
	if err != nil {
		return err
	}
	return Write(w, appReply{Success(http.StatusCreated, "Keep the secret now: it is not shown again."), app})
}

func (a *Apps) rotate(w http.ResponseWriter, r *http.Request, access *tokens.Access) error {
	var input struct {
		Overlap string `json:"overlap"`
	}
	if err := DecodeStrictly(r, &input); err != nil {
		return err
	}
	overlap, err := clients.ParseOverlap(input.Overlap)
	if err != nil {
		return err
	}
	app, err := a.Owned.RotateSecret(r.Context(), signedIn(access), web.PathValue(r, "id"), overlap)
	if err != nil {
		return err
	}
	return Write(w, appReply{OK("Keep the secret now: it is not shown again."), app})
}

func (a *Apps) delete(w http.ResponseWriter, r *http.Request, access *tokens.Access) error {
	if err := a.Owned.Delete(r.Context(), access.User.ID, web.PathValue(r, "id")); err != nil {
		return err
	}
	return Write(w, OK("The app has been deleted."))
}

func (a *Apps) listConnections(w http.ResponseWriter, r *http.Request, access *tokens.Access) error {
	connections, err := a.Connected.List(r.Context(), access.User.ID)
	if err != nil {
		return err
	}
	return Write(w, struct {
		Envelope
		Connections []userapps.Connection `json:"connections"`
	}{OK("The apps that you have allowed."), connections})
}

func (a *Apps) withdraw(w http.ResponseWriter, r *http.Request, access *tokens.Access) error {
	if err := a.Connected.Withdraw(r.Context(), access.User.ID, web.PathValue(r, "id")); err != nil {
		return err
	}
	return Write(w, OK("The app no longer has access."))
}
