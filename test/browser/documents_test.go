package browser

import (
	"encoding/json"
	"encoding/pem"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tollgate-id/tollgate/test/browser/chrome"
	"github.com/tollgate-id/tollgate/test/harness"
	"github.com/tollgate-id/tollgate/test/standin/github"
	"github.com/tollgate-id/tollgate/test/standin/providers"
)

func TestGitHubUserMeetsAClientWithADocument(t *testing.T) {
	t.Parallel()
	site := httptest.NewTLSServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		_ = json.NewEncoder(w).Encode(harness.Object{"client_id": "https://" + r.Host + r.URL.Path, "client_name": "Example Agent", "redirect_uris": []string{harness.Callback}})
	}))
	t.Cleanup(site.Close)
	roots := filepath.Join(t.TempDir(), "roots.pem")
	require.NoError(t, os.WriteFile(roots, pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: site.Certificate().Raw}), 0o600))
	server := harness.New(t, harness.Options{
		Config: "registration: {metadata_documents: true}",
		Env:    []string{"SSL_CERT_FILE=" + roots, "TOLLGATE_GITHUB_LOGO_FILE=" + filepath.Join(harness.Root(), "static", "logo.svg")},
	})
	standIn, config := providers.StartGitHub(t, server.Issuer)
	standIn.Add(github.Person{ID: 1, Login: "test-user", Addresses: []github.Address{{Email: "developer@example.com", Primary: true, Verified: true}}})
	providers.Providers{Config: config}.AppendTo(t, server.ConfigFile())
	server.Start(t)

	app, tab := &harness.Client{ID: site.URL + "/oauth/client-metadata.json"}, chrome.New(t)
	tab.Open(server.URL + harness.NewAuthorization(app).Path())
	tab.Inspect("github-login")
	tab.Click("Continue with GitHub")
	tab.Press("test-user")
	tab.Await("published at " + site.Listener.Addr().String())
	tab.Inspect("document-consent")

	tab.Open(server.URL + "/login")
	tab.SignIn(server.AddUser(t, "--admin"))
	tab.Open(server.URL + "/admin/clients")
	tab.Inspect("document-clients")
	tab.Click(app.ID)
	tab.Inspect("document-client")
	tab.Confirm("Disable client")
	assert.Contains(t, tab.Text(), "This client cannot get tokens.")
}
