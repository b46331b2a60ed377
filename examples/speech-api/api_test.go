package main

import (
	"encoding/json"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
)

// The demo's test runs this API against the real server. These are the answers that are hard to get from it.
func TestAnswers(t *testing.T) {
	const good = `{"active": true, "token_type": "Bearer", "sub": "u", "aud": ["other", "api"], "scope": "openid speech"}`
	but := func(old, replacement string) string { return strings.Replace(good, old, replacement, 1) }
	for name, test := range map[string]struct {
		introspection string // empty for a 503
		reports       []int
		want          int
	}{
		"good":              {good, []int{200}, 200},
		"one audience":      {but(`["other", "api"]`, `"api"`), []int{200}, 200},
		"inactive":          {but("true", "false"), nil, 401},
		"another audience":  {but(`"api"`, `"api2"`), nil, 401},
		"bound to a key":    {but("Bearer", "DPoP"), nil, 401},
		"another scope":     {but("speech", "speechless"), nil, 403},
		"no verdict":        {"", nil, 503},
		"spent":             {good, []int{402}, 402},
		"no payer":          {good, []int{404}, 403},
		"counted on retry":  {good, []int{503, 401, 200}, 200},
		"cannot be counted": {good, []int{503, 503, 503}, 503},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			var mu sync.Mutex
			var reports []usage
			server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
				mu.Lock()
				defer mu.Unlock()
				status, body := http.StatusOK, test.introspection
				switch {
				case r.URL.Path == "/oauth2/token":
					body = `{"access_token": "service", "expires_in": 900}`
				case r.URL.Path == "/api/usage":
					var used usage
					assert.NoError(t, json.NewDecoder(r.Body).Decode(&used))
					status, body = test.reports[len(reports)], `{"remaining": 1}`
					reports = append(reports, used)
				case body == "":
					status, body = http.StatusServiceUnavailable, `{}`
				}
				w.Header().Set("Content-Type", "application/json")
				w.WriteHeader(status)
				_, _ = io.WriteString(w, body)
			}))
			service := &api{tollgate: newTollgate(server.URL, "id", "secret"), audience: "api"}
			request, answer := httptest.NewRequestWithContext(t.Context(), http.MethodPost, "/", strings.NewReader(`{"text": "Hé"}`)), httptest.NewRecorder()
			request.Header.Set("Authorization", "Bearer token")
			service.guard("speech", service.spell)(answer, request)
			server.Close()

			assert.Equal(t, test.want, answer.Code)
			assert.Equal(t, test.want == http.StatusOK, strings.Contains(answer.Body.String(), "Hotel é"))
			assert.Len(t, reports, len(test.reports))
			for _, used := range reports {
				assert.Equal(t, usage{"u", "characters", 2, reports[0].IdempotencyKey}, used)
			}
		})
	}
}
