// Package adminapi serves the JSON routes under /admin/api, which need the scope admin.
package adminapi

import (
	"net/http"

	"github.com/tollgate-id/tollgate/internal/api"
	"github.com/tollgate-id/tollgate/internal/clients"
	"github.com/tollgate-id/tollgate/internal/tokens"
	"github.com/tollgate-id/tollgate/internal/web"
	"github.com/tollgate-id/tollgate/storage"
)

// Routes mounts handlers behind the admin scope.
type Routes struct {
	Group web.Group
	Guard *api.Guard
}

// Handler answers an admin's request. The actor is the admin, or the client that acts by itself.
type Handler func(http.ResponseWriter, *http.Request, storage.Actor) error

// Handle mounts one method on a whole path.
func (routes Routes) Handle(method, path string, handle Handler) {
	routes.Group.Handle(path, routes.Guard.Scope(clients.ScopeAdmin, func(w http.ResponseWriter, r *http.Request, access *tokens.Access) error {
		if access.User != nil {
			return handle(w, r, storage.AdminActor(access.User.ID))
		}
		return handle(w, r, storage.ClientActor(access.Client.ID))
	}), method)
}
