package e2e

import (
	"bufio"
	"crypto/x509"
	"encoding/json"
	"encoding/pem"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"net"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tollgate-id/tollgate/internal/app"
	"github.com/tollgate-id/tollgate/internal/platform/backend"
	"github.com/tollgate-id/tollgate/internal/platform/clock"
	"github.com/tollgate-id/tollgate/internal/platform/docstore"
	"github.com/tollgate-id/tollgate/test/harness"
	"github.com/tollgate-id/tollgate/test/testclock"
)

// coreBeginPost sends the head of a form post, and waits to be asked for the body.
func coreBeginPost(t *testing.T, server *harness.Server, path string, length int) (net.Conn, *bufio.Reader) {
	t.Helper()
	host := strings.TrimPrefix(server.URL, "http://")
	conn, err := new(net.Dialer).DialContext(t.Context(), "tcp", host)
	require.NoError(t, err)
	t.Cleanup(func() { _ = conn.Close() })
	require.NoError(t, conn.SetDeadline(time.Now().Add(time.Minute)))
	_, err = fmt.Fprintf(conn, "POST %s HTTP/1.1\r\nHost: %s\r\nExpect: 100-continue\r\n"+
		"Content-Type: application/x-www-form-urlencoded\r\nContent-Length: %d\r\n\r\n", path, host, length)
	require.NoError(t, err)
	return conn, bufio.NewReader(conn)
}

func coreReadStatus(t *testing.T, replies *bufio.Reader) int {
	t.Helper()
	reply, err := http.ReadResponse(replies, nil)
	require.NoError(t, err)
	require.NoError(t, reply.Body.Close())
	return reply.StatusCode
}

// coreDataFiles returns the content of each file in the data folder.
func coreDataFiles(t *testing.T, server *harness.Server) map[string]string {
	t.Helper()
	files, folder := map[string]string{}, os.DirFS(server.DataDir())
	require.NoError(t, fs.WalkDir(folder, ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		content, err := fs.ReadFile(folder, name)
		files[name] = string(content)
		return err
	}))
	return files
}

func TestLifeOfOneServer(t *testing.T) {
	t.Parallel()
	server := harness.Start(t, harness.Options{})
	user, browser, dashboard := server.AddUser(t), server.Browser(), harness.Dashboard()
	var added harness.Client
	require.NoError(t, json.Unmarshal([]byte(server.Run(t, "", "client", "add", "--json")), &added))
	sent := harness.NewAuthorization(dashboard)
	code := browser.Code(t, sent, user)
	issued := server.Post(t, dashboard, coreToken, sent.Redemption(code)).Tokens(t)
	cookies := browser.Jar.Cookies(&url.URL{Scheme: "http", Host: "127.0.0.1", Path: "/"})
	require.NotEmpty(t, cookies)
	secrets := []string{user.Password, dashboard.Secret, added.Secret, code, sent.Verifier, issued.Access, issued.Refresh, issued.ID, server.ClientToken(t, &added), cookies[0].Value}
	for _, secret := range secrets {
		server.Do(t, harness.Request{URL: "/" + url.PathEscape(secret) + "?" + coreForm("token", secret).Encode()})
		server.Post(t, &harness.Client{ID: secret, Secret: secret}, coreToken, coreForm("grant_type", "client_credentials"))
		server.Refresh(t, dashboard, secret)
		server.Post(t, dashboard, coreRevoke, coreForm("token", secret))
	}
	server.Browser().Open(t, "/login").SignIn(t, harness.User{Email: user.Password, Password: user.Password})
	marked := server.Do(t, harness.Request{URL: coreToken, Basic: &added, Form: coreForm(), Header: http.Header{"X-Forwarded-For": {"192.0.2.1, 192.0.2.2"}}})

	t.Run("shutdown finishes a request under way", func(t *testing.T) {
		body := coreForm("grant_type", "client_credentials", "client_id", added.ID, "client_secret", added.Secret).Encode()
		conn, replies := coreBeginPost(t, server, coreToken, len(body))
		require.Equal(t, http.StatusContinue, coreReadStatus(t, replies))
		var client sync.WaitGroup
		client.Go(func() {
			assert.Eventually(t, func() bool { return strings.Contains(server.Logs(), "shutting down") }, time.Minute, 20*time.Millisecond)
			_, err := io.WriteString(conn, body)
			assert.NoError(t, err)
		})
		server.Stop(t)
		client.Wait()
		assert.Equal(t, http.StatusOK, coreReadStatus(t, replies))
	})

	t.Run("the log is JSON, with one record a request", func(t *testing.T) {
		var records []harness.Object
		for line := range strings.Lines(server.Logs()) {
			var record harness.Object
			require.NoError(t, json.Unmarshal([]byte(line), &record), line)
			if record.Text("id") == marked.Header.Get("X-Request-Id") {
				records = append(records, record)
			}
		}
		require.Len(t, records, 1)
		assert.Subset(t, records[0], harness.Object{"route": coreToken, "status": 400.0, "client": added.ID, "ip": "192.0.2.2"})
	})

	files := coreDataFiles(t, server)
	t.Run("neither log nor database holds a secret", func(t *testing.T) {
		database := files[backend.DatabaseFile] + files[backend.DatabaseFile+"-wal"]
		require.True(t, strings.Contains(database, user.Email), "the records are readable here")
		// The last two begin, after the length, a PKCS #8 key for ES256 and for RS256 in base64.
		for _, secret := range append(secrets, strings.TrimSpace(files[backend.MasterKeyFile]), "PRIVATE KEY", "AgEAMBMGByqGSM49", "IBADANBgkqhkiG9w0") {
			tail := secret[max(0, len(secret)-20):]
			assert.False(t, strings.Contains(server.Logs(), tail), "the log holds %s", secret)
			assert.False(t, strings.Contains(database, tail), "the database holds %s", secret)
		}
	})

	t.Run("a wrong or missing master key stops the start and changes nothing", func(t *testing.T) {
		_, err := server.Node(t, "TOLLGATE_MASTER_KEY="+strings.Repeat("wrong ", 8)).Try(t, "", "serve")
		assert.ErrorContains(t, err, "master key is not the one")
		path, aside := filepath.Join(server.DataDir(), backend.MasterKeyFile), filepath.Join(server.Dir, "aside")
		require.NoError(t, os.Rename(path, aside))
		_, err = server.Try(t, "", "serve")
		assert.ErrorContains(t, err, "master.key is missing")
		assert.NoFileExists(t, path)
		require.NoError(t, os.Rename(aside, path))
		assert.True(t, maps.Equal(files, coreDataFiles(t, server)), "the data folder has changed")
	})
}

func TestARunningServerRotatesKeysAndSweeps(t *testing.T) {
	t.Parallel()
	harness.EachBackend(t, func(t *testing.T, options harness.Options) {
		options.Config = "tokens: {access_ttl: 1s, code_ttl: 1s}"
		options.Clients = "  - {id: lasting, secret: test-secret-of-lasting-0123456789, access_ttl: 10y}\n"
		server, lasting := harness.Start(t, options), &harness.Client{ID: "lasting", Secret: "test-secret-of-lasting-0123456789"}
		sent := harness.NewAuthorization(harness.Dashboard())
		code := server.Browser().Code(t, sent, server.AddUser(t))

		opened := coreOpenApp(t, server)
		// At a time before any expiry, a listing shows whatever has not been deleted.
		past, err := app.Open(t.Context(), opened.Config, opened.Log, testclock.NewManual(clock.System().Add(-time.Hour)).Now)
		require.NoError(t, err)
		t.Cleanup(func() { assert.NoError(t, past.Close()) })
		if !strings.HasPrefix(options.StoreURL, "mongodb") || os.Getenv("TOLLGATE_TEST_MONGO_URL") == "" { // MongoDB's own sweep takes a minute
			coreAwait(t, "the abandoned code to be deleted", func() bool {
				count, err := past.Store.Grants.Count(t.Context(), docstore.Query{})
				require.NoError(t, err)
				return count == 0
			})
			coreInvalidGrant(t, server.Post(t, harness.Dashboard(), coreToken, sent.Redemption(code)))
		}

		saved, old := coreKeys(t, server), server.ClientToken(t, lasting)
		require.NoError(t, opened.Ring.Rotate(t.Context()))
		fresh := server.ClientToken(t, lasting)
		assert.NotEqual(t, harness.Header(t, old)["kid"], harness.Header(t, fresh)["kid"])
		coreVerify(t, saved, fresh)
		coreVerify(t, coreKeys(t, server), old)
		assert.True(t, server.Active(t, old))

		if options.StoreURL == "" {
			server.Kill()
			server.Env = append(server.Env, "TOLLGATE_KEYS_ROTATE_EVERY=2s")
			server.Start(t)
			coreAwait(t, "a scheduled rotation", func() bool {
				return harness.Header(t, server.ClientToken(t, lasting))["kid"] != harness.Header(t, fresh)["kid"]
			})
			assert.True(t, server.Active(t, old))
		}
	})
}

func TestServesTLS(t *testing.T) {
	t.Parallel()
	// httptest has a certificate for 127.0.0.1, and a client that trusts only that.
	donor := httptest.NewTLSServer(http.NotFoundHandler())
	// Not donor.Close, which also closes the idle connections of the tests running beside this one.
	require.NoError(t, donor.Config.Close())
	key, err := x509.MarshalPKCS8PrivateKey(donor.TLS.Certificates[0].PrivateKey)
	require.NoError(t, err)
	server := harness.New(t, harness.Options{Config: "tls: {cert_file: cert.pem, key_file: key.pem}"})
	for name, block := range map[string]*pem.Block{"cert.pem": {Type: "CERTIFICATE", Bytes: donor.Certificate().Raw}, "key.pem": {Type: "PRIVATE KEY", Bytes: key}} {
		require.NoError(t, os.WriteFile(filepath.Join(server.Dir, name), pem.EncodeToMemory(block), 0o600))
	}
	issuer := strings.Replace(server.URL, "http:", "https:", 1)
	server.Env = append(server.Env, "TOLLGATE_ISSUER="+issuer)
	server.Launch(t)
	coreAwait(t, "the server to listen", func() bool { return strings.Contains(server.Logs(), "listening") })

	request, err := http.NewRequestWithContext(t.Context(), http.MethodGet, issuer+coreDiscovery, nil)
	require.NoError(t, err)
	reply, err := donor.Client().Do(request)
	require.NoError(t, err)
	require.NoError(t, reply.Body.Close())
	assert.Equal(t, http.StatusOK, reply.StatusCode)
	assert.NotEmpty(t, reply.Header.Get("Strict-Transport-Security"))
	assert.Equal(t, "ready\n", server.Run(t, "", "health"))
}
