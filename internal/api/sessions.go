package api

import (
	"cmp"
	"net/http"

	"github.com/tollgate-id/tollgate/internal/devices"
	"github.com/tollgate-id/tollgate/internal/sessions"
	"github.com/tollgate-id/tollgate/internal/tokens"
	"github.com/tollgate-id/tollgate/internal/web"
	"github.com/tollgate-id/tollgate/storage"
)

// Sessions is the routes that list and end a user's sessions.
type Sessions struct {
	Guard   *Guard
	Devices *devices.Devices
}

type endSessionsInput struct {
	Reason      storage.Reason `json:"reason"`
	KeepCurrent bool           `json:"keepCurrent"`
}

// CountReply says how many things a call changed.
type CountReply struct {
	Envelope
	Count int `json:"count"`
}

// Mount adds the routes and their aliases.
func (s *Sessions) Mount(routes web.Group) {
	for _, path := range []string{"/api/auth/revoke", "/api/auth/logout", "/auth/logout", "/token/revoke"} {
		routes.Post(path, s.Guard.User(s.endCurrent))
	}
	routes.Post("/token/revoke-all", s.Guard.User(s.endAll))
	routes.Handle("/token/sessions", s.Guard.User(s.list), http.MethodGet)
	routes.Handle("/token/sessions/{id}", s.Guard.User(s.endOne), http.MethodDelete)
}

// signedIn is the session behind a user's token.
func signedIn(access *tokens.Access) sessions.Current {
	return sessions.Current{Session: access.Session, User: access.User}
}

func (s *Sessions) list(w http.ResponseWriter, r *http.Request, access *tokens.Access) error {
	list, err := s.Devices.List(r.Context(), signedIn(access))
	if err != nil {
		return err
	}
	return Write(w, struct {
		Envelope
		Sessions []devices.Device `json:"sessions"`
	}{OK("Your sessions."), list})
}

func (s *Sessions) endCurrent(w http.ResponseWriter, r *http.Request, access *tokens.Access) error {
	return s.end(w, r, access.User.ID, access.Session.ID, storage.ReasonLogout)
}

func (s *Sessions) endOne(w http.ResponseWriter, r *http.Request, access *tokens.Access) error {
	// Many HTTP clients cannot send a body with DELETE.
	return s.end(w, r, access.User.ID, web.PathValue(r, "id"), storage.Reason(r.URL.Query().Get("reason")))
}

func (s *Sessions) end(w http.ResponseWriter, r *http.Request, userID, sessionID string, fallback storage.Reason) error {
	var input endSessionsInput
	if err := Decode(r, &input); err != nil {
		return err
	}
	if err := s.Devices.End(r.Context(), userID, sessionID, cmp.Or(input.Reason, fallback)); err != nil {
		return err
	}
	return Write(w, OK("The session has ended."))
}

func (s *Sessions) endAll(w http.ResponseWriter, r *http.Request, access *tokens.Access) error {
	var input endSessionsInput
	if err := Decode(r, &input); err != nil {
		return err
	}
	var keep []string
	if input.KeepCurrent {
		keep = append(keep, access.Session.ID)
	}
	count, err := s.Devices.EndAll(r.Context(), access.User.ID, input.Reason, keep...)
	if err != nil {
		return err
	}
	return Write(w, CountReply{OK("The sessions have ended."), count})
}
