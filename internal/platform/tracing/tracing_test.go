package tracing

import (
	"errors"
	"net/http"
	"net/http/httptest"
	"testing"

	"github.com/stretchr/testify/assert"
)

type cannedReply struct{ response *http.Response }

func (c cannedReply) RoundTrip(*http.Request) (*http.Response, error) { return c.response, nil }

func TestWorkThatIsNotTracedAllocatesNothing(t *testing.T) {
	ctx, failure := t.Context(), errors.New("failed")
	request := httptest.NewRequestWithContext(ctx, http.MethodGet, "/", nil)
	transport := Transport{Peer: "stripe", Next: cannedReply{&http.Response{StatusCode: http.StatusOK}}}
	assert.Zero(t, testing.AllocsPerRun(100, func() {
		span := Begin(ctx, Work{Kind: Job, Operation: "mail"})
		Begin(span.Within(ctx), Work{Kind: Store, Operation: "get", Target: "users"}).End(failure)
		_, _ = transport.RoundTrip(request) //nolint:bodyclose // it has none
		span.End(nil)
	}))
}
