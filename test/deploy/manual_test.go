package deploy

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/x509"
	"encoding/pem"
	"fmt"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tollgate-id/tollgate/test/harness"
	"github.com/tollgate-id/tollgate/test/services"
	"github.com/tollgate-id/tollgate/test/standin/stripe"
)

// block is a fenced block of the manual.
type block struct{ place, language, text string }

func blocksOfTheManual(t *testing.T) []block {
	t.Helper()
	var blocks []block
	fenced := regexp.MustCompile("(?ms)^( *)```(\\w*)\n(.*?)^ *```$")
	for _, name := range pagesOfTheManual(t) {
		text := read(t, name)
		for _, at := range fenced.FindAllStringSubmatchIndex(text, -1) {
			blocks = append(blocks, block{
				place: fmt.Sprint(name, ":", 1+strings.Count(text[:at[0]], "\n")), language: text[at[4]:at[5]],
				text: regexp.MustCompile("(?m)^"+text[at[2]:at[3]]).ReplaceAllString(text[at[6]:at[7]], ""),
			})
		}
	}
	return blocks
}

// runnerOf returns nil for code, commands, replies and drawings. A new language is an error until it is named here.
func runnerOf(t *testing.T, b block) func(*testing.T, string) {
	switch b.language {
	case "yaml":
		return startWith
	case "nginx":
		return signInBehindNginx
	case "css":
		return startWithFile("own.css", "branding: {css_file: own.css}")
	case "html":
		return startWithFile("templates/layouts/own.html", "branding: {templates_dir: templates}")
	case "json":
		if strings.Contains(b.text, `"defaultPlan"`) || strings.Contains(b.text, `"rateLimits"`) {
			return savePlans
		}
	case "text":
		if strings.HasPrefix(b.text, "redis") {
			return useRedisURLs
		}
	case "sh", "go", "js", "ts", "http", "csv", "sql":
	default:
		t.Errorf("%s: nothing runs a block in %q", b.place, b.language)
	}
	return nil
}

func TestEveryConfigBlockOfTheManualRuns(t *testing.T) {
	t.Parallel()
	languages := map[string]bool{}
	for _, b := range blocksOfTheManual(t) {
		if run := runnerOf(t, b); run != nil {
			languages[b.language] = true
			t.Run(b.place, func(t *testing.T) {
				t.Parallel()
				run(t, b.text)
			})
		}
	}
	assert.Equal(t, map[string]bool{"yaml": true, "nginx": true, "css": true, "html": true, "json": true, "text": true}, languages)
}

// startWith fills in what a reader would: the secrets, and the files that hold them.
func startWith(t *testing.T, yaml string) {
	// Only Stripe is called unasked.
	account := httptest.NewServer(stripe.New(time.Now))
	t.Cleanup(account.Close)
	server := harness.New(t, harness.Options{Env: []string{"TOLLGATE_STRIPE_API_URL=" + account.URL}})
	require.NotRegexp(t, `(?m)^(postgres|mongo|redis):`, yaml, "it would connect to the host in the example")
	for _, file := range regexp.MustCompile(`_file: "?([\w.-]+)`).FindAllStringSubmatch(yaml, -1) {
		require.NoError(t, os.WriteFile(filepath.Join(server.Dir, file[1]), contentFor(t, file[1]), 0o600))
	}
	require.NoError(t, os.WriteFile(server.ConfigFile(), []byte(strings.ReplaceAll(yaml, "…", rand.Text())), 0o600))
	assert.Empty(t, loaded(t, server).Warnings)
	server.Start(t)
}

// startWithFile saves a block under a name that the config points to.
func startWithFile(name, yaml string) func(*testing.T, string) {
	return func(t *testing.T, text string) {
		server := harness.New(t, harness.Options{Config: yaml})
		file := filepath.Join(server.Dir, name)
		require.NoError(t, os.MkdirAll(filepath.Dir(file), 0o700))
		require.NoError(t, os.WriteFile(file, []byte(text), 0o600))
		server.Start(t)
		assert.Equal(t, http.StatusOK, server.Browser().Open(t, "/login").Status)
	}
}

func contentFor(t *testing.T, name string) []byte {
	switch filepath.Ext(name) {
	case ".svg":
		return []byte(`<svg xmlns="http://www.w3.org/2000/svg"/>`)
	case ".p8":
		key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
		require.NoError(t, err)
		encoded, err := x509.MarshalPKCS8PrivateKey(key)
		require.NoError(t, err)
		return pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: encoded})
	}
	return []byte("whsec_" + strings.Repeat("A", 32) + "\n")
}

func savePlans(t *testing.T, text string) {
	if !strings.Contains(text, `"plans"`) {
		text = `{"defaultPlan": "default", "plans": [{"id": "default", "name": "Default"}, ` + text + `]}`
	}
	server := harness.New(t, harness.Options{})
	require.NoError(t, os.WriteFile(filepath.Join(server.Dir, "plans.json"), []byte(text), 0o600))
	server.Run(t, "", "plan", "save", "plans.json")
}

func signInBehindNginx(t *testing.T, directives string) {
	services.Need(t, "nginx", true)
	address := fmt.Sprint("127.0.0.1:", services.FreePort(t))
	server := harness.Start(t, harness.Options{Env: []string{"TOLLGATE_ISSUER=http://" + address}})
	require.Contains(t, directives, "http://127.0.0.1:8080")
	services.Proxy(t, "nginx", fmt.Sprintf("server {\nlisten %s;\n%s}\n", address, strings.ReplaceAll(directives, "http://127.0.0.1:8080", server.URL)), address)

	user, state := server.AddUser(t), strings.Repeat("<", 2048)
	public := &harness.Server{Issuer: "http://" + address, URL: "http://" + address}
	login := public.Browser().Open(t, harness.NewAuthorization(harness.Dashboard(), "state", state, "nonce", state[:512]).Path())
	require.Equal(t, http.StatusOK, login.Status, login.Body)
	callback := login.SignIn(t, user).Callback(t)
	assert.Equal(t, state, callback.Get("state"))
	assert.NotEmpty(t, callback.Get("code"))
}

func useRedisURLs(t *testing.T, text string) {
	for example := range strings.FieldsSeq(text) {
		written, err := url.Parse(example)
		require.NoError(t, err)
		password, _ := written.User.Password()
		login := []string{fmt.Sprintf("user %s on >%s ~* &* +@all", written.User.Username(), password)}
		var running string
		switch written.Scheme {
		case "redis+sentinel":
			running = services.RedisSentinel(t).URL
		case "redis+cluster":
			running = services.RedisCluster(t, login...).URL
		default:
			running = services.Redis(t, login...).URL
		}
		server, err := url.Parse(running)
		require.NoError(t, err)
		address := regexp.MustCompile(`host2?:\d+`).ReplaceAllString(example, server.Host)
		require.Equal(t, strings.Count(example, "addr=")+1, strings.Count(address, server.Host), "every host must be one of the test's own")
		node := harness.Start(t, harness.Options{RedisURL: address + map[bool]string{true: "?", false: "&"}[written.RawQuery == ""] + "read_timeout=10s"})
		assert.Regexp(t, `ok +cache +Redis answers`, node.Run(t, "", "doctor"), example)
	}
}
