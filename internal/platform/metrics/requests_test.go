package metrics

import (
	"net/http"
	"path"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/tollgate-id/tollgate/internal/platform/request"
)

func TestCountingACheckAllocatesNothing(t *testing.T) {
	measures, info := New(Sources{}, path.Base), &request.Info{Route: "/api/check", Outcome: "QUOTA_EXCEEDED"}
	assert.Zero(t, testing.AllocsPerRun(100, func() { measures.Observe(info, http.MethodPost, http.StatusOK, time.Millisecond) }))
}

func TestMadeUpMethodsShareOneSeries(t *testing.T) {
	measures := New(Sources{}, path.Base)
	for _, method := range []string{"BREW", "get", "PROPFIND"} {
		measures.Observe(&request.Info{}, method, http.StatusNotFound, time.Millisecond)
	}
	assert.Len(t, *measures.known.Load(), 1)
}

func BenchmarkObserve(b *testing.B) {
	measures, info := New(Sources{}, path.Base), &request.Info{Route: "/api/check", Outcome: request.Allowed}
	for b.Loop() {
		measures.Observe(info, http.MethodPost, http.StatusOK, time.Millisecond)
	}
}
