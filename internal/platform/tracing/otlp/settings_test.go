package otlp

import (
	"log/slog"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const endpoint = "OTEL_EXPORTER_OTLP_ENDPOINT=https://collector.invalid:4318 "

func TestTracesAreOffUnlessAskedFor(t *testing.T) {
	for environ, on := range map[string]bool{
		"PATH=/bin":                            false,
		"OTEL_EXPORTER_OTLP_ENDPOINT=":         false,
		"OTEL_JAVAAGENT_DEBUG=true":            false,
		endpoint + "OTEL_SDK_DISABLED=TRUE":    false,
		endpoint + "OTEL_TRACES_EXPORTER=none": false,
		endpoint:                               true,
		"OTEL_TRACES_EXPORTER=otlp":            true,
		"OTEL_EXPORTER_OTLP_TRACES_ENDPOINT=http://collector.invalid/spans OTEL_EXPORTER_OTLP_INSECURE=true": true,
		endpoint + "OTEL_EXPORTER_OTLP_PROTOCOL=grpc OTEL_EXPORTER_OTLP_TRACES_PROTOCOL=http/protobuf":       true,
		endpoint + "OTEL_EXPORTER_OTLP_HEADERS=Authorization=Basic%20YTpi==,x-team=1":                        true,
		endpoint + "OTEL_PROPAGATORS=tracecontext,baggage,b3 OTEL_METRICS_EXPORTER=none":                     true,
	} {
		read, err := readSettings(strings.Fields(environ))
		require.NoError(t, err, environ)
		assert.Equal(t, on, read.on, environ)
	}
}

func TestWhenOffThereIsNoTracerToWrapAnything(t *testing.T) {
	for _, entry := range os.Environ() {
		if name, _, _ := strings.Cut(entry, "="); strings.HasPrefix(name, "OTEL_") {
			t.Setenv(name, "")
		}
	}
	assert.Nil(t, Start(t.Context(), Service{}, slog.New(slog.DiscardHandler)))
}

func TestAValueThatCannotBeHonouredIsNamedAndNotShown(t *testing.T) {
	for _, entry := range []string{
		"OTEL_EXPORTER_OTLP_PROTOCOL=grpc", "OTEL_EXPORTER_OTLP_TRACES_PROTOCOL=http/json", "OTEL_TRACES_EXPORTER=zipkin",
		"OTEL_EXPORTER_OTLP_ENDPOINT=collector.invalid:4318", "OTEL_EXPORTER_OTLP_TRACES_ENDPOINT=https://user:hush@collector.invalid",
		"OTEL_EXPORTER_OTLP_ENDPOINT=https://collector.invalid?key=hush", "OTEL_EXPORTER_OTLP_HEADERS=Authorization:hush",
		"OTEL_EXPORTER_OTLP_HEADERS=key=hush%", "OTEL_EXPORTER_OTLP_HEADERS=key=hu%0Ash", "OTEL_EXPORTER_OTLP_INSECURE=true",
		"OTEL_EXPORTER_OTLP_COMPRESSION=zstd", "OTEL_EXPORTER_OTLP_TIMEOUT=10s", "OTEL_EXPORTER_OTLP_CERTIFICATE=settings.go",
		"OTEL_EXPORTER_OTLP_CLIENT_KEY=missing.pem", "OTEL_TRACES_SAMPLER=jaeger_remote", "OTEL_TRACES_SAMPLER_ARG=10%", "OTEL_TRACES_SAMPLER_ARG=NaN",
		"OTEL_PROPAGATORS=xray", "OTEL_BSP_MAX_QUEUE_SIZE=-1", "OTEL_RESOURCE_ATTRIBUTES=production", "OTEL_SDK_DISABLED=yes",
	} {
		read, err := readSettings(strings.Fields(endpoint + "OTEL_TRACES_SAMPLER=traceidratio " + entry))
		name, value, _ := strings.Cut(entry, "=")
		require.ErrorContains(t, err, name)
		assert.NotContains(t, err.Error(), value)
		assert.False(t, read.on, entry)
	}
	_, err := readSettings([]string{"OTEL_SERVICE_NAME=auth"})
	assert.ErrorContains(t, err, "OTEL_EXPORTER_OTLP_ENDPOINT is not set")
}

func TestVariablesWithoutEffectAreListed(t *testing.T) {
	read, err := readSettings(strings.Fields(endpoint + "OTEL_METRICS_EXPORTER=otlp OTEL_SERVICENAME=auth OTEL_TRACES_SAMPLER_ARG=0.1 OTEL_EXPORTER_OTLP_LOGS_ENDPOINT=x"))
	require.NoError(t, err)
	assert.True(t, read.on)
	assert.Equal(t, []string{"OTEL_EXPORTER_OTLP_LOGS_ENDPOINT", "OTEL_METRICS_EXPORTER", "OTEL_SERVICENAME", "OTEL_TRACES_SAMPLER_ARG"}, read.unused)
}

func FuzzTraceSettings(f *testing.F) {
	names := []string{exporterPrefix + "ENDPOINT", exporterPrefix + "HEADERS", "OTEL_RESOURCE_ATTRIBUTES", "OTEL_PROPAGATORS", "OTEL_BSP_MAX_QUEUE_SIZE"}
	for i, value := range []string{"http://collector.invalid:4318/a", "a=b%20c,d=e", "a=b", "b3, jaeger", "2048"} {
		f.Add(uint8(i), value)
	}
	f.Fuzz(func(t *testing.T, which uint8, value string) {
		name := names[int(which)%len(names)]
		read, err := readSettings([]string{"OTEL_TRACES_EXPORTER=otlp", name + "=" + value})
		require.Equal(t, err == nil, read.on)
		if err != nil {
			require.ErrorContains(t, err, name)
			require.Less(t, len(err.Error()), 150, "it quotes the value")
		} else {
			require.NotNil(t, read.propagator)
		}
	})
}
