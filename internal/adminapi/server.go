package adminapi

import (
	"net/http"

	"github.com/tollgate-id/tollgate/internal/admin"
	"github.com/tollgate-id/tollgate/internal/api"
	"github.com/tollgate-id/tollgate/internal/audit"
	"github.com/tollgate-id/tollgate/internal/web"
	"github.com/tollgate-id/tollgate/storage"
)

// Server is the routes on the server as a whole: its keys, its audit log and its figures.
type Server struct {
	Keys  *admin.Keys
	Audit *admin.Audit
	Stats *admin.Stats
}

// Mount adds the routes.
func (s *Server) Mount(routes Routes) {
	routes.Handle(http.MethodGet, "/admin/api/keys", s.keys)
	routes.Handle(http.MethodPost, "/admin/api/keys/rotate", s.rotateKeys)
	routes.Handle(http.MethodDelete, "/admin/api/keys/{id}", s.withdrawKey)
	routes.Handle(http.MethodGet, "/admin/api/audit", s.audit)
	routes.Handle(http.MethodGet, "/admin/api/stats", s.stats)
}

func (s *Server) keys(w http.ResponseWriter, r *http.Request, _ storage.Actor) error {
	keys, err := s.Keys.List(r.Context())
	if err != nil {
		return err
	}
	return api.Write(w, struct {
		api.Envelope
		Keys []admin.Key `json:"keys"`
	}{api.OK("The published keys."), keys})
}

func (s *Server) rotateKeys(w http.ResponseWriter, r *http.Request, actor storage.Actor) error {
	if err := s.Keys.Rotate(r.Context(), actor); err != nil {
		return err
	}
	return s.keys(w, r, actor)
}

func (s *Server) withdrawKey(w http.ResponseWriter, r *http.Request, actor storage.Actor) error {
	if err := s.Keys.Withdraw(r.Context(), actor, web.PathValue(r, "id")); err != nil {
		return err
	}
	return s.keys(w, r, actor)
}

func (s *Server) audit(w http.ResponseWriter, r *http.Request, _ storage.Actor) error {
	list, err := s.Audit.List(r.Context(), admin.AuditFilterOf(r.URL.Query()), pagingOf(r))
	if err != nil {
		return err
	}
	return api.Write(w, struct {
		paged
		Events []audit.Entry `json:"events"`
	}{pageOf("Events, newest first.", list.Next), list.Items})
}

func (s *Server) stats(w http.ResponseWriter, r *http.Request, _ storage.Actor) error {
	overview, err := s.Stats.Overview(r.Context())
	if err != nil {
		return err
	}
	return api.Write(w, struct {
		api.Envelope
		Stats admin.Overview `json:"stats"`
	}{api.OK("The server at a glance."), overview})
}
