package server

import (
	"context"
	"net/http"

	"github.com/tollgate-id/tollgate/internal/problem"
	"github.com/tollgate-id/tollgate/internal/web"
)

type healthReply struct {
	Status string `json:"status"`
}

// mountHealth serves the probes at the root too, where they do not depend on the issuer's path.
// Readiness ignores Redis: without it the node is slower, but still right.
func mountHealth(router *web.Router, pingStore func(context.Context) error) {
	probes := web.Group{Router: router, Fail: func(w http.ResponseWriter, _ *http.Request, err error) {
		refusal := problem.From(err)
		_ = web.WriteJSON(w, refusal.Status, healthReply{Status: refusal.Message}) // a string always encodes
	}}
	alive := func(w http.ResponseWriter, _ *http.Request) error {
		return web.WriteJSON(w, http.StatusOK, healthReply{Status: "ok"})
	}
	ready := func(w http.ResponseWriter, r *http.Request) error {
		if err := pingStore(r.Context()); err != nil {
			return err
		}
		return alive(w, r)
	}
	for path, probe := range map[string]web.Handler{"/healthz": alive, "/readyz": ready} {
		probes.Get(path, probe)
		probes.GetAtRoot(path, probe)
	}
}
