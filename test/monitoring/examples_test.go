package monitoring

import (
	"encoding/json"
	"fmt"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.yaml.in/yaml/v3"

	"github.com/tollgate-id/tollgate/test/harness"
	"github.com/tollgate-id/tollgate/test/services"
)

func example(name string) string {
	return filepath.Join(harness.Root(), "examples", "monitoring", name)
}

func read(t *testing.T, path string) []byte {
	data, err := os.ReadFile(path) //nolint:gosec // in the repository
	require.NoError(t, err)
	return data
}

func dashboardQueries(t *testing.T) (queries []string) {
	var dashboard struct {
		Panels []struct{ Targets []struct{ Expr string } }
	}
	require.NoError(t, json.Unmarshal(read(t, example("dashboard.json")), &dashboard))
	for _, panel := range dashboard.Panels {
		for _, target := range panel.Targets {
			queries = append(queries, strings.ReplaceAll(target.Expr, "$__rate_interval", "1m"))
		}
	}
	require.NotEmpty(t, queries)
	return queries
}

type rule struct{ Alert, Expr string }

func alertRules(t *testing.T) []rule {
	var file struct{ Groups []struct{ Rules []rule } }
	require.NoError(t, yaml.Unmarshal(read(t, example("alerts.yml")), &file))
	require.Len(t, file.Groups, 1)
	return file.Groups[0].Rules
}

func TestTheExamplesAndTheManualNameWhatIsServed(t *testing.T) {
	t.Parallel()
	s := open(t, harness.Options{RedisURL: services.Redis(t).URL})
	s.charge(t, "first", nil)
	s.pass(t, "another secret")
	s.Do(t, harness.Request{Method: http.MethodPost, URL: "/webhooks/stripe"})
	s.awaitSeries(t, map[string]string{`tollgate_checks_total{door="gate",outcome="bad_request"}`: "1", `tollgate_http_request_duration_seconds_count{route="/webhooks/stripe"}`: "1"})
	served := s.scrape(t)

	queries, manual := dashboardQueries(t), string(read(t, filepath.Join(harness.Root(), "docs", "monitoring.md")))
	for _, alert := range alertRules(t) {
		queries = append(queries, alert.Expr)
		assert.Contains(t, manual, "`"+alert.Alert+"`")
	}
	for _, query := range queries {
		assertServed(t, served, query)
	}
	for _, name := range regexp.MustCompile(`tollgate_\w+`).FindAllString(manual, -1) {
		assert.NotEmpty(t, append(labelsOf(served, name), labelsOf(served, name+"_bucket")...), "the manual has %s", name)
	}
	for series := range served {
		if name := regexp.MustCompile(`^(tollgate_\w+?)(_bucket|_sum|_count)?({|$)`).FindStringSubmatch(series); name != nil {
			assert.Contains(t, manual, "`"+name[1]+"`")
		}
	}
}

// labelsOf returns the labels of each series of a metric.
func labelsOf(served map[string]string, metric string) (all []map[string]string) {
	for series := range served {
		if name, rest, _ := strings.Cut(series, "{"); name == metric {
			labels := map[string]string{}
			for _, pair := range regexp.MustCompile(`(\w+)="([^"]*)"`).FindAllStringSubmatch(rest, -1) {
				labels[pair[1]] = pair[2]
			}
			all = append(all, labels)
		}
	}
	return all
}

// assertServed wants each metric of a query served, with the labels that it groups by and the values that it selects.
func assertServed(t *testing.T, served map[string]string, query string) {
	prometheusOwn := []string{"job", "instance"}
	for _, selector := range regexp.MustCompile(`((?:tollgate|process|go)_\w+)({[^}]*})?`).FindAllStringSubmatch(query, -1) {
		all := labelsOf(served, selector[1])
		if !assert.NotEmpty(t, all, "%s is not served", selector[1]) {
			continue
		}
		for _, matcher := range regexp.MustCompile(`(\w+)(?:=|!=|=~|!~)"([^"]*)"`).FindAllStringSubmatch(selector[2], -1) {
			label, values := matcher[1], regexp.MustCompile("^(?:"+matcher[2]+")$")
			// No request has failed here, but any has a status.
			matches := func(labels map[string]string) bool {
				return labels[label] != "" && (label == "status" || values.MatchString(labels[label]))
			}
			assert.True(t, slices.Contains(prometheusOwn, label) || slices.ContainsFunc(all, matches), "%s has no %s", selector[1], matcher[0])
		}
		for _, grouping := range regexp.MustCompile(`by \(([^)]*)\)`).FindAllStringSubmatch(query, -1) {
			for label := range strings.SplitSeq(grouping[1], ", ") {
				assert.True(t, slices.Contains(prometheusOwn, label) || all[0][label] != "", "%s has no label %s", selector[1], label)
			}
		}
	}
}

func promtool(t *testing.T, args ...string) {
	binary, err := exec.LookPath("promtool")
	if err != nil {
		binary, err = exec.LookPath(filepath.Join(harness.Root(), ".cache", "bin", "promtool"))
	}
	services.Need(t, "promtool", err == nil)
	output, err := exec.CommandContext(t.Context(), binary, args...).CombinedOutput() //nolint:gosec // the tests' own tool
	require.NoError(t, err, "%s", output)
}

func TestPrometheusTakesTheExamples(t *testing.T) {
	t.Parallel()
	promtool(t, "check", "config", example("prometheus.yml"))
	rules := "groups:\n- name: dashboard\n  rules:\n"
	for i, query := range dashboardQueries(t) {
		rules += fmt.Sprintf("  - {record: query%d, expr: %q}\n", i, query)
	}
	file := filepath.Join(t.TempDir(), "dashboard.yml")
	require.NoError(t, os.WriteFile(file, []byte(rules), 0o600))
	promtool(t, "check", "rules", file)
}

func TestEachAlertFiresOnItsFaultAndNoneWithout(t *testing.T) {
	t.Parallel()
	const cases = "testdata/alerts_test.yml"
	for _, alert := range alertRules(t) {
		assert.Contains(t, string(read(t, cases)), `alertname="`+alert.Alert+`"`)
	}
	promtool(t, "test", "rules", cases)
}
