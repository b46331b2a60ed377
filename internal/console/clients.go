package console

import (
	"net/url"
	"slices"
	"strings"

	"github.com/tollgate-id/tollgate/internal/admin"
	"github.com/tollgate-id/tollgate/internal/clients"
	"github.com/tollgate-id/tollgate/internal/problem"
	"github.com/tollgate-id/tollgate/internal/web"
)

type clientsPage struct {
	Clients []admin.Client
	Next    string
}

type clientPage struct {
	admin.Client
	IsNew bool
	// Action is where the form goes.
	Action   string
	Basics   []control
	Advanced []control
	Issuer   string
	TokenURL string
	// GetsOwnTokens is set for a client with the client_credentials grant.
	GetsOwnTokens bool
}

func (c *Console) mountClients() {
	const path = clientsPath + "/{id}"
	c.area.Get(clientsPath, c.listClients)
	c.area.Get(clientsPath+"/-/new", func(visit *web.Visit) error {
		return visit.Render("admin/client", c.clientPage(admin.Client{}, true))
	})
	c.area.Post(clientsPath, c.createClient)
	c.area.Get(path, func(visit *web.Visit) error { return c.showClient(visit, nil) })
	c.area.Post(path, c.saveClient)
	c.area.Post(path+"/disabled", c.setClientDisabled)
	c.area.Post(path+"/secret", c.rotateSecret)
	c.area.Post(path+"/delete", c.deleteClient)
}

func clientPath(id string) string { return clientsPath + "/" + url.PathEscape(id) }

func (c *Console) clientPage(client admin.Client, isNew bool) clientPage {
	site := c.area.Pages.Site
	page := clientPage{
		Client: client, IsNew: isNew, Action: clientPath(client.ID), Issuer: site.Issuer, TokenURL: site.URL("/oauth2/token"),
		GetsOwnTokens: slices.Contains(client.Grants, clients.GrantClientCredentials),
	}
	if isNew {
		page.Action = clientsPath
	}
	page.Basics, page.Advanced = clientControls(&client.ClientFields)
	return page
}

func (c *Console) listClients(visit *web.Visit) error {
	list, err := c.Admin.Clients.List(visit.Context(), "", pagingOf(visit))
	return visit.Refuse(err, "admin/clients", clientsPage{Clients: list.Items, Next: nextPage(visit, clientsPath, list.Next)})
}

func (c *Console) showClient(visit *web.Visit, refusal error) error {
	client, err := c.Admin.Clients.Find(visit.Context(), pathID(visit))
	if err != nil {
		return err
	}
	return visit.Refuse(refusal, "admin/client", c.clientPage(client, false))
}

func (c *Console) createClient(visit *web.Visit) error {
	input := admin.NewClient{ID: strings.TrimSpace(visit.Field("id")), Public: visit.Field("public") != ""}
	readClientForm(visit.Request.PostForm, &input.ClientFields)
	client, err := c.Admin.Clients.Create(visit.Context(), actorOf(visit), input)
	if err != nil {
		return visit.Refuse(err, "admin/client", c.clientPage(admin.Client{ID: input.ID, Public: input.Public, ClientFields: input.ClientFields}, true))
	}
	return visit.Render("admin/client_secret", c.clientPage(client, false))
}

func (c *Console) saveClient(visit *web.Visit) error {
	_, refusal := c.Admin.Clients.Edit(visit.Context(), actorOf(visit), pathID(visit), func(fields *admin.ClientFields) error {
		readClientForm(visit.Request.PostForm, fields)
		return admin.RequireRevision(visit.Field("revision"), fields.Revision)
	})
	if refusal == nil {
		return visit.Done(clientPath(pathID(visit)), "Saved.")
	}
	if problem.Has(refusal, admin.CodeChanged) {
		return c.showClient(visit, refusal)
	}
	client, err := c.Admin.Clients.Find(visit.Context(), pathID(visit))
	if err != nil {
		return err
	}
	readClientForm(visit.Request.PostForm, &client.ClientFields) // so that nothing typed is lost
	return visit.Refuse(refusal, "admin/client", c.clientPage(client, false))
}

func (c *Console) setClientDisabled(visit *web.Visit) error {
	client, err := c.Admin.Clients.Edit(visit.Context(), actorOf(visit), pathID(visit), func(fields *admin.ClientFields) error {
		fields.Disabled = visit.Field("disabled") == "true"
		return nil
	})
	switch {
	case err != nil:
		return c.showClient(visit, err)
	case client.Disabled:
		return visit.Done(clientPath(client.ID), "The client is disabled, and its tokens have ended.")
	}
	return visit.Done(clientPath(client.ID), "The client can get tokens again.")
}

func (c *Console) rotateSecret(visit *web.Visit) error {
	client, err := c.Admin.Clients.RotateSecret(visit.Context(), actorOf(visit), pathID(visit), visit.Field("overlap"))
	if err != nil {
		return c.showClient(visit, err)
	}
	return visit.Render("admin/client_secret", c.clientPage(client, false))
}

func (c *Console) deleteClient(visit *web.Visit) error {
	if err := c.Admin.Clients.Delete(visit.Context(), actorOf(visit), pathID(visit)); err != nil {
		return c.showClient(visit, err)
	}
	return visit.Done(clientsPath, "The client has been deleted, and its tokens have ended.")
}
