package adminapi

import (
	"net/http"

	"github.com/tollgate-id/tollgate/internal/admin"
	"github.com/tollgate-id/tollgate/internal/api"
	"github.com/tollgate-id/tollgate/internal/web"
	"github.com/tollgate-id/tollgate/storage"
)

// Sessions is the routes for users' sessions.
type Sessions struct{ Sessions *admin.Sessions }

type revocationInput struct {
	UserID string `json:"userId"`
	Reason string `json:"reason"`
}

// Mount adds the routes.
func (s *Sessions) Mount(routes Routes) {
	routes.Handle(http.MethodPost, "/admin/token/revoke", s.revokeAll)
	routes.Handle(http.MethodGet, "/admin/api/sessions", s.list)
	routes.Handle(http.MethodPost, "/admin/api/sessions/{id}/revoke", s.revoke)
	routes.Handle(http.MethodPost, "/admin/api/sessions/{id}/restore", s.restore)
}

func (s *Sessions) list(w http.ResponseWriter, r *http.Request, actor storage.Actor) error {
	list, err := s.Sessions.List(r.Context(), actor, r.URL.Query().Get("userId"), pagingOf(r))
	if err != nil {
		return err
	}
	return api.Write(w, struct {
		paged
		Sessions []admin.Session `json:"sessions"`
	}{pageOf("Sessions, newest first.", list.Next), list.Items})
}

func (s *Sessions) revokeAll(w http.ResponseWriter, r *http.Request, actor storage.Actor) error {
	var input revocationInput
	if err := api.Decode(r, &input); err != nil {
		return err
	}
	if err := api.Require("userId", input.UserID); err != nil {
		return err
	}
	count, err := s.Sessions.RevokeAll(r.Context(), actor, input.UserID, input.Reason)
	return writeCount(w, count, err)
}

func (s *Sessions) revoke(w http.ResponseWriter, r *http.Request, actor storage.Actor) error {
	var input revocationInput
	if err := api.Decode(r, &input); err != nil {
		return err
	}
	count, err := s.Sessions.Revoke(r.Context(), actor, web.PathValue(r, "id"), input.Reason)
	return writeCount(w, count, err)
}

func writeCount(w http.ResponseWriter, count int, err error) error {
	if err != nil {
		return err
	}
	return api.Write(w, api.CountReply{Envelope: api.OK("Revoked."), Count: count})
}

func (s *Sessions) restore(w http.ResponseWriter, r *http.Request, actor storage.Actor) error {
	return writeDone(w, "The session is live again.", s.Sessions.Restore(r.Context(), actor, web.PathValue(r, "id")))
}
