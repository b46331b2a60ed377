package otlp

import (
	"cmp"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"maps"
	"net/url"
	"os"
	"slices"
	"strconv"
	"strings"

	"go.opentelemetry.io/contrib/propagators/b3"
	"go.opentelemetry.io/contrib/propagators/jaeger"
	"go.opentelemetry.io/otel/propagation"
	"golang.org/x/net/http/httpguts"
)

// An exporter's variable has two names, of which the second wins.
const (
	exporterPrefix = "OTEL_EXPORTER_OTLP_"
	tracesPrefix   = exporterPrefix + "TRACES_"
)

// settings is what the SDK does not read from the variables by itself.
type settings struct {
	on bool
	// plain is set for the default endpoint, which is http by the standard and https by the SDK.
	plain      bool
	propagator propagation.TextMapPropagator
	// unused are the variables that mean nothing here.
	unused []string
}

// variables are the OTEL_* ones that have a value.
type variables map[string]string

func (v variables) ofExporter(name string) string {
	return cmp.Or(v[tracesPrefix+name], v[exporterPrefix+name])
}

// readSettings checks all that the SDK will read, which would pass over a bad value or print it. Its errors hold no value.
func readSettings(environ []string) (settings, error) {
	set := variables{}
	for _, entry := range environ {
		if name, value, _ := strings.Cut(entry, "="); strings.HasPrefix(name, "OTEL_") && strings.TrimSpace(value) != "" {
			set[name] = strings.TrimSpace(value)
		}
	}
	if len(set) == 0 || strings.EqualFold(set["OTEL_SDK_DISABLED"], "true") || strings.EqualFold(set["OTEL_TRACES_EXPORTER"], "none") {
		return settings{}, nil
	}
	var read settings
	var faults []error
	for _, name := range slices.Sorted(maps.Keys(set)) {
		if known, err := set.check(name); err != nil {
			faults = append(faults, fmt.Errorf("%s %w", name, err))
		} else if !known {
			read.unused = append(read.unused, name)
		}
	}
	read.plain = set.ofExporter("ENDPOINT") == ""
	if read.plain && set["OTEL_TRACES_EXPORTER"] == "" && len(read.unused) < len(set) {
		faults = append(faults, errors.New(exporterPrefix+"ENDPOINT is not set; set it, or OTEL_SDK_DISABLED=true if no traces are wanted"))
	}
	read.on = len(faults) == 0 && len(read.unused) < len(set)
	read.propagator, _ = propagatorOf(cmp.Or(set["OTEL_PROPAGATORS"], "tracecontext")) // checked above
	return read, errors.Join(faults...)
}

func (v variables) check(name string) (known bool, err error) {
	value := v[name]
	if option, ok := strings.CutPrefix(name, tracesPrefix); ok {
		return v.checkExporter(tracesPrefix, option)
	}
	if option, ok := strings.CutPrefix(name, exporterPrefix); ok {
		if option == "PROTOCOL" && v[tracesPrefix+option] != "" {
			return true, nil
		}
		return v.checkExporter(exporterPrefix, option)
	}
	switch name {
	case "OTEL_SERVICE_NAME":
	case "OTEL_METRICS_EXPORTER", "OTEL_LOGS_EXPORTER":
		return strings.EqualFold(value, "none"), nil
	case "OTEL_SDK_DISABLED":
		err = oneOf(value, "true", "false")
	case "OTEL_TRACES_EXPORTER":
		err = oneOf(value, "otlp", "none")
	case "OTEL_RESOURCE_ATTRIBUTES":
		err = checkPairs(value, func(key, _ string) bool { return key != "" })
	case "OTEL_PROPAGATORS":
		_, err = propagatorOf(value)
	case "OTEL_TRACES_SAMPLER":
		err = oneOf(value, "always_on", "always_off", "traceidratio", "parentbased_always_on", "parentbased_always_off", "parentbased_traceidratio")
	case "OTEL_TRACES_SAMPLER_ARG":
		if !strings.HasSuffix(strings.ToLower(v["OTEL_TRACES_SAMPLER"]), "traceidratio") {
			return false, nil
		}
		if share, failure := strconv.ParseFloat(value, 64); failure != nil || !(share >= 0 && share <= 1) {
			err = errors.New("must be a number from 0 to 1")
		}
	case "OTEL_BSP_SCHEDULE_DELAY", "OTEL_BSP_EXPORT_TIMEOUT", "OTEL_BSP_MAX_QUEUE_SIZE", "OTEL_BSP_MAX_EXPORT_BATCH_SIZE",
		"OTEL_ATTRIBUTE_COUNT_LIMIT", "OTEL_ATTRIBUTE_VALUE_LENGTH_LIMIT", "OTEL_SPAN_ATTRIBUTE_COUNT_LIMIT", "OTEL_SPAN_ATTRIBUTE_VALUE_LENGTH_LIMIT":
		err = checkNumber(value)
	default:
		return false, nil
	}
	return true, err
}

func (v variables) checkExporter(prefix, option string) (known bool, err error) {
	switch value := v[prefix+option]; option {
	case "ENDPOINT":
		err = checkEndpoint(value)
	case "PROTOCOL":
		if oneOf(value, "http/protobuf") != nil {
			err = errors.New("must be http/protobuf, which a collector takes on port 4318")
		}
	case "HEADERS":
		err = checkPairs(value, func(name, value string) bool {
			return httpguts.ValidHeaderFieldName(name) && httpguts.ValidHeaderFieldValue(value)
		})
	case "COMPRESSION":
		if value != "gzip" && value != "none" {
			err = errors.New("must be gzip or none")
		}
	case "TIMEOUT":
		err = checkNumber(value)
	case "INSECURE":
		// The standard has it for gRPC alone, but the SDK would let it overrule the scheme.
		if oneOf(value, strconv.FormatBool(!strings.HasPrefix(strings.ToLower(v.ofExporter("ENDPOINT")), "https:"))) != nil {
			err = errors.New("disagrees with the endpoint, whose scheme decides; remove it")
		}
	case "CERTIFICATE":
		if pem, failure := os.ReadFile(value); failure != nil || !x509.NewCertPool().AppendCertsFromPEM(pem) { //nolint:gosec // the operator names the file
			err = errors.New("must name a readable file of PEM certificates")
		}
	case "CLIENT_CERTIFICATE", "CLIENT_KEY":
		if _, failure := tls.LoadX509KeyPair(v[prefix+"CLIENT_CERTIFICATE"], v[prefix+"CLIENT_KEY"]); failure != nil {
			err = fmt.Errorf("must be one of a pair of readable PEM files, in %[1]sCLIENT_CERTIFICATE and %[1]sCLIENT_KEY", prefix)
		}
	default:
		return false, nil
	}
	return true, err
}

func checkEndpoint(text string) error {
	endpoint, err := url.Parse(text)
	switch {
	case err != nil || (endpoint.Scheme != "http" && endpoint.Scheme != "https") || endpoint.Hostname() == "":
		return errors.New("must be a URL such as http://collector:4318")
	case endpoint.User != nil || endpoint.RawQuery != "" || endpoint.Fragment != "":
		return errors.New("can have no user, query or fragment; put credentials into " + exporterPrefix + "HEADERS")
	}
	return nil
}

func checkPairs(text string, valid func(key, value string) bool) error {
	for pair := range strings.SplitSeq(text, ",") {
		key, encoded, found := strings.Cut(pair, "=")
		value, err := url.PathUnescape(encoded)
		if !found || err != nil || strings.Contains(key, "%") || !valid(strings.TrimSpace(key), strings.TrimSpace(value)) {
			return errors.New("must be written as key=value,key=value, with the values percent-encoded")
		}
	}
	return nil
}

func checkNumber(text string) error {
	const most = 1_000_000 // the queue is allocated at its full size
	if number, err := strconv.Atoi(text); err != nil || number < 1 || number > most {
		return fmt.Errorf("must be a whole number from 1 to %d", most)
	}
	return nil
}

func oneOf(value string, allowed ...string) error {
	if !slices.Contains(allowed, strings.ToLower(value)) {
		return errors.New("must be one of " + strings.Join(allowed, ", "))
	}
	return nil
}

func propagatorOf(names string) (propagation.TextMapPropagator, error) {
	var chosen []propagation.TextMapPropagator
	for name := range strings.SplitSeq(strings.ToLower(names), ",") {
		switch strings.TrimSpace(name) {
		case "tracecontext":
			chosen = append(chosen, propagation.TraceContext{})
		case "b3", "b3multi":
			chosen = append(chosen, b3.New())
		case "jaeger":
			chosen = append(chosen, jaeger.Jaeger{})
		case "baggage", "none": // nothing is passed on, so there is no use for baggage
		default:
			return nil, errors.New("can list tracecontext, baggage, b3, b3multi, jaeger or none")
		}
	}
	return propagation.NewCompositeTextMapPropagator(chosen...), nil
}
