package adminapi

import (
	"net/http"

	"github.com/tollgate-id/tollgate/internal/admin"
	"github.com/tollgate-id/tollgate/internal/api"
	"github.com/tollgate-id/tollgate/internal/web"
	"github.com/tollgate-id/tollgate/storage"
)

// Clients is the routes for OAuth clients.
type Clients struct{ Clients *admin.Clients }

// Mount adds the routes.
func (c *Clients) Mount(routes Routes) {
	routes.Handle(http.MethodGet, "/admin/api/clients", c.list)
	routes.Handle(http.MethodPost, "/admin/api/clients", answering(http.StatusCreated, c.create))
	routes.Handle(http.MethodGet, "/admin/api/clients/{id}", answering(http.StatusOK, c.find))
	routes.Handle(http.MethodPatch, "/admin/api/clients/{id}", answering(http.StatusOK, c.edit))
	routes.Handle(http.MethodDelete, "/admin/api/clients/{id}", c.delete)
	routes.Handle(http.MethodPost, "/admin/api/clients/{id}/secret", answering(http.StatusOK, c.rotate))
}

func answering(status int, act func(*http.Request, storage.Actor) (admin.Client, error)) Handler {
	return func(w http.ResponseWriter, r *http.Request, actor storage.Actor) error {
		client, err := act(r, actor)
		if err != nil {
			return err
		}
		message := "The client."
		if client.Secret != "" {
			message = "Keep the secret now: it is not shown again."
		}
		return api.Write(w, struct {
			api.Envelope
			Client admin.Client `json:"client"`
		}{api.Success(status, message), client})
	}
}

func (c *Clients) list(w http.ResponseWriter, r *http.Request, _ storage.Actor) error {
	list, err := c.Clients.List(r.Context(), r.URL.Query().Get("ownerId"), pagingOf(r))
	if err != nil {
		return err
	}
	return api.Write(w, struct {
		paged
		Clients []admin.Client `json:"clients"`
	}{pageOf("Clients.", list.Next), list.Items})
}

func (c *Clients) create(r *http.Request, actor storage.Actor) (admin.Client, error) {
	var input admin.NewClient
	if err := api.DecodeStrictly(r, &input); err != nil {
		return admin.Client{}, err
	}
	return c.Clients.Create(r.Context(), actor, input)
}

func (c *Clients) find(r *http.Request, _ storage.Actor) (admin.Client, error) {
	return c.Clients.Find(r.Context(), web.PathValue(r, "id"))
}

// edit decodes onto the current fields, so that those left out stay as they are.
func (c *Clients) edit(r *http.Request, actor storage.Actor) (admin.Client, error) {
	body, err := api.ReadBody(r)
	if err != nil {
		return admin.Client{}, err
	}
	return c.Clients.Edit(r.Context(), actor, web.PathValue(r, "id"), func(fields *admin.ClientFields) error {
		return api.UnmarshalStrictly(body, fields)
	})
}

func (c *Clients) rotate(r *http.Request, actor storage.Actor) (admin.Client, error) {
	var input struct {
		Overlap string `json:"overlap"`
	}
	if err := api.DecodeStrictly(r, &input); err != nil {
		return admin.Client{}, err
	}
	return c.Clients.RotateSecret(r.Context(), actor, web.PathValue(r, "id"), input.Overlap)
}

func (c *Clients) delete(w http.ResponseWriter, r *http.Request, actor storage.Actor) error {
	return writeDone(w, "The client has been deleted.", c.Clients.Delete(r.Context(), actor, web.PathValue(r, "id")))
}
