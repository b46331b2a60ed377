package tollgate

import (
	"net/http"
	"strings"
	"testing"
)

func FuzzDecision(f *testing.F) {
	f.Add([]byte(`{"allowed":true,"status":200,"code":"OK","message":"Go ahead.","headers":{},"subject":"1"}`))
	f.Add([]byte(`{"allowed":false,"status":429,"code":"RATE_LIMITED","message":"Slow down.","headers":{"Retry-After":"1"}}`))
	f.Fuzz(func(t *testing.T, body []byte) {
		decision, err := parseDecision(body)
		if decision.Allowed && (err != nil || decision.Caller == nil || decision.Status != http.StatusOK) {
			t.Fatalf("allowed by %+v, %v", decision, err)
		}
		if err == nil && !decision.Allowed && decision.Status/100 != 4 {
			t.Fatalf("refused with status %d", decision.Status)
		}
	})
}

func FuzzCredential(f *testing.F) {
	f.Add("Bearer a", "a", "/v1/a%2Fb?c")
	f.Add("DPoP a", "", "https://other.invalid//a")
	f.Fuzz(func(t *testing.T, authorization, key, target string) {
		r, _ := http.NewRequest(http.MethodGet, "/", nil) //nolint:noctx // it is not sent
		r.RequestURI, r.Header = target, http.Header{"Authorization": {authorization}, "X-Api-Key": {key}, "Dpop": {"proof"}}
		if credential, ok := credentialOf(r.Header); ok && strings.TrimSpace(key) != "" && credential != strings.TrimSpace(key) {
			t.Fatalf("%q is checked, and the handler can find %q", credential, key)
		}
		if sent := proofOf(r, "https://api.invalid"); sent != nil && !strings.HasPrefix(sent.URL, "https://api.invalid/") {
			t.Fatalf("a proof for %q would pass", sent.URL)
		}
	})
}
