package monitoring

import (
	"encoding/hex"
	"io"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	collectorpb "go.opentelemetry.io/proto/otlp/collector/trace/v1"
	commonpb "go.opentelemetry.io/proto/otlp/common/v1"
	tracepb "go.opentelemetry.io/proto/otlp/trace/v1"
	"google.golang.org/protobuf/proto"

	"github.com/tollgate-id/tollgate/test/harness"
	"github.com/tollgate-id/tollgate/test/services"
)

const (
	callersTrace = "0123456789abcdef0123456789abcdef"
	callersSpan  = "fedcba9876543210"
)

func traceparent(flags string) http.Header {
	return http.Header{"Traceparent": {"00-" + callersTrace + "-" + callersSpan + "-" + flags}}
}

// collector decodes OTLP with the protocol's own types. Read it once the server has stopped, and so has sent everything.
type collector struct {
	env []string

	mu       sync.Mutex
	raw      []byte
	spans    []*tracepb.Span
	resource []*commonpb.KeyValue
}

func collect(t *testing.T, env ...string) *collector {
	c := &collector{}
	listening := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		assert.Equal(t, []string{"/v1/traces", "Bearer a"}, []string{r.URL.Path, r.Header.Get("Authorization")})
		body, err := io.ReadAll(r.Body)
		assert.NoError(t, err)
		var sent collectorpb.ExportTraceServiceRequest
		assert.NoError(t, proto.Unmarshal(body, &sent))
		c.mu.Lock()
		defer c.mu.Unlock()
		c.raw = append(c.raw, body...)
		for _, batch := range sent.GetResourceSpans() {
			c.resource = batch.GetResource().GetAttributes()
			for _, scope := range batch.GetScopeSpans() {
				c.spans = append(c.spans, scope.GetSpans()...)
			}
		}
	}))
	t.Cleanup(listening.Close)
	c.env = slices.Concat(env, []string{"OTEL_EXPORTER_OTLP_ENDPOINT=" + listening.URL, "OTEL_EXPORTER_OTLP_HEADERS=Authorization=Bearer%20a", "OTEL_BSP_SCHEDULE_DELAY=50"})
	return c
}

// stop returns with the collector locked for good, as nothing more can come.
func (c *collector) stop(t *testing.T, server *harness.Server) {
	server.Stop(t)
	c.mu.Lock()
	t.Cleanup(c.mu.Unlock)
}

func (c *collector) first(t *testing.T, name string) *tracepb.Span {
	t.Helper()
	at := slices.IndexFunc(c.spans, func(span *tracepb.Span) bool { return span.GetName() == name })
	require.GreaterOrEqual(t, at, 0, "there is no span %s", name)
	return c.spans[at]
}

// within returns the names of a span's children that have an attribute.
func (c *collector) within(parent *tracepb.Span, key, value string) (names []string) {
	for _, span := range c.spans {
		if slices.Equal(span.GetParentSpanId(), parent.GetSpanId()) && attribute(span.GetAttributes(), key).GetStringValue() == value {
			names = append(names, span.GetName())
		}
	}
	return names
}

func attribute(all []*commonpb.KeyValue, key string) *commonpb.AnyValue {
	for _, pair := range all {
		if pair.GetKey() == key {
			return pair.GetValue()
		}
	}
	return nil
}

func TestATraceGoesOnFromTheCallersAndHoldsNoSecret(t *testing.T) {
	t.Parallel()
	c := collect(t, "OTEL_SERVICE_NAME=auth", "OTEL_RESOURCE_ATTRIBUTES=region=eu")
	s := open(t, harness.Options{RedisURL: services.Redis(t).URL, Env: c.env})
	reply := s.charge(t, "hush", traceparent("01"))
	s.pass(t, gateSecret)
	tokens := s.Browser().Tokens(t, harness.Dashboard(), s.user, "state", "hush")
	s.Post(t, harness.Dashboard(), "/oauth2/token", harness.With(nil, "grant_type", "authorization_code", "code", "hush", "redirect_uri", "https://hush.invalid"))
	s.Do(t, harness.Request{URL: "/admin/api/users/" + s.user.ID + "?hush", Bearer: s.operator, Header: http.Header{"User-Agent": {"hush"}, "Baggage": {"hush=1"}}})
	s.Do(t, harness.Request{Method: "hush", URL: "/hush"})
	s.awaitSeries(t, map[string]string{`tollgate_webhook_attempts_total{outcome="delivered"}`: "1"})
	c.stop(t, s.Server)

	check := c.first(t, "POST /api/check")
	assert.Equal(t, []string{callersTrace, callersSpan}, []string{hex.EncodeToString(check.GetTraceId()), hex.EncodeToString(check.GetParentSpanId())})
	assert.Equal(t, tracepb.Span_SPAN_KIND_SERVER, check.GetKind())
	assert.Equal(t, "allowed", attribute(check.GetAttributes(), "tollgate.outcome").GetStringValue())
	assert.Equal(t, reply.Header.Get("X-Request-Id"), attribute(check.GetAttributes(), "tollgate.request_id").GetStringValue())
	assert.Contains(t, s.Logs(), `"trace":"`+callersTrace+`"`)
	assert.Contains(t, c.within(check, "db.system", "sqlite"), "insert into usage")
	assert.Subset(t, c.within(check, "db.system", "redis"), []string{"redis catch up", "redis evict"})
	assert.Equal(t, []string{"POST webhook"}, c.within(c.first(t, "job webhook"), "peer.service", "webhook"))
	assert.Empty(t, c.first(t, "GET /admin/api/users/{id}").GetParentSpanId())
	assert.EqualValues(t, http.StatusNotFound, attribute(c.first(t, "other").GetAttributes(), "http.response.status_code").GetIntValue())
	assert.Equal(t, []string{"auth", "eu"}, []string{attribute(c.resource, "service.name").GetStringValue(), attribute(c.resource, "region").GetStringValue()})

	for _, private := range []string{"hush", s.key, s.operator, tokens.Access, tokens.Refresh, gateSecret, s.user.Email, s.user.Password, s.user.ID, "127.0.0.1", "/readyz", "fosite"} {
		assert.False(t, strings.Contains(string(c.raw), private), "a span holds %s", private)
	}
}

func TestACallersChoiceNotToSampleIsKept(t *testing.T) {
	t.Parallel()
	c := collect(t, "OTEL_TRACES_SAMPLER=parentbased_always_off")
	s := open(t, harness.Options{Env: c.env})
	s.charge(t, "first", traceparent("00"))
	s.charge(t, "second", http.Header{"Traceparent": {"nonsense"}})
	s.Do(t, harness.Request{URL: "/api/plans", Header: traceparent("01")})
	c.stop(t, s.Server)
	c.first(t, "GET /api/plans")
	for _, span := range c.spans {
		assert.Equal(t, callersTrace, hex.EncodeToString(span.GetTraceId()), span.GetName())
		assert.NotContains(t, span.GetName(), "/api/check")
	}
}

func TestAServerThatCannotSendTracesSaysSoAndServes(t *testing.T) {
	t.Parallel()
	c := collect(t, "OTEL_EXPORTER_OTLP_PROTOCOL=grpc", "OTEL_METRICS_EXPORTER=otlp")
	server := harness.Start(t, harness.Options{Env: c.env})
	server.ClientToken(t, harness.Machine())
	c.stop(t, server)
	assert.Empty(t, c.spans)
	assert.Contains(t, server.Logs(), "OTEL_EXPORTER_OTLP_PROTOCOL must be http/protobuf")
	assert.Contains(t, server.Logs(), "OTEL_METRICS_EXPORTER has no effect")
}

func TestACollectorThatHangsHoldsUpNeitherRequestsNorTheShutdown(t *testing.T) {
	t.Parallel()
	hanging := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		_, _ = io.Copy(io.Discard, r.Body) // only then is a hang-up noticed
		<-r.Context().Done()
	}))
	t.Cleanup(hanging.Close)
	server := harness.Start(t, harness.Options{Env: []string{
		"OTEL_EXPORTER_OTLP_ENDPOINT=" + hanging.URL, "OTEL_BSP_MAX_QUEUE_SIZE=2", "OTEL_EXPORTER_OTLP_TIMEOUT=600000", "OTEL_BSP_EXPORT_TIMEOUT=600000",
	}})
	for range 20 {
		server.ClientToken(t, harness.Machine())
	}
	server.Stop(t)
	assert.Contains(t, server.Logs(), "the last traces could not be sent")
}
