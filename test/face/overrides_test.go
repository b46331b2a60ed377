package face

import (
	"io/fs"
	"log/slog"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tollgate-id/tollgate/internal/app"
	"github.com/tollgate-id/tollgate/internal/platform/clock"
	"github.com/tollgate-id/tollgate/internal/platform/config"
	"github.com/tollgate-id/tollgate/templates"
	"github.com/tollgate-id/tollgate/test/harness"
)

const overriding = "branding: {templates_dir: own}\n"

func TestOverridesTakeThePlaceOfTheBuiltIn(t *testing.T) {
	t.Parallel()
	mailbox := harness.NewMailbox(t)
	server := harness.New(t, harness.Options{Config: overriding + mailbox.Config()})
	write(t, filepath.Join(server.Dir, "own"),
		"layouts/a.html", `{{define "footer"}}<footer><img src="{{asset "seal.svg"}}" alt="">Made by {{brand.Name}}</footer>{{end}}`,
		"pages/error.html", `{{template "card" .}}{{define "title"}}Oh{{end}}{{define "content"}}Sorry: {{say .Message}}{{end}}`,
		"mail/message.txt", `Hello! {{with .Action}}{{.URL}}{{end}}`,
		"static/seal.svg", wideLogo, "..data/ignored", "", "README.md", "")
	server.Start(t)

	page := server.Browser().Open(t, "/absent")
	assert.Contains(t, page.Text(), "Sorry: There is no page at this address. Made by 127.0.0.1")
	assert.Equal(t, wideLogo, server.Do(t, request{URL: page.DOM.Find("footer img").AttrOr("src", "")}).Body)
	sent := server.Browser().Open(t, "/signup").Submit(t, "Create account", "email", "new@example.com", "password", password)
	assert.Contains(t, sent.Text(), "Made by")
	assert.Contains(t, mailbox.Await(t, "new@example.com", "Confirm").Text, "Hello! http")

	server.Stop(t)
	write(t, server.Dir, "own/pages/login.html", "\n{{if}}")
	for _, command := range []string{"serve", "doctor"} {
		said, err := server.Try(t, "", command)
		require.Error(t, err)
		assert.Contains(t, said+err.Error(), filepath.Join(server.Dir, "own/pages/login.html")+":2", command)
	}
}

// startWith returns why a server with these overrides would not start.
func startWith(t *testing.T, namesAndContents ...string) error {
	folder := t.TempDir()
	write(t, filepath.Join(folder, "own"), namesAndContents...)
	settings, err := config.Parse([]byte(overriding), filepath.Join(folder, "config.yaml"), nil)
	require.NoError(t, err)
	opened, err := app.Open(t.Context(), settings, slog.New(slog.DiscardHandler), clock.System)
	if err != nil {
		return err
	}
	defer func() { assert.NoError(t, opened.Close()) }()
	_, err = opened.Router()
	return err
}

func TestABrokenOverrideStopsTheStartWithItsFileAndLine(t *testing.T) {
	t.Parallel()
	const card = `{{template "card" .}}{{define "title"}}x{{end}}{{define "content"}}` + "\n"
	for name, row := range map[string][3]string{
		"syntax":                    {"pages/login.html", card + "{{if .Email}", "bad character"},
		"an unknown function":       {"pages/login.html", card + "{{shout .Email}}{{end}}", `"shout" not defined`},
		"an unknown field":          {"pages/login.html", card + "{{with .Next}}{{$.Emial}}{{end}}{{end}}", "did you mean Email?"},
		"an unknown field of brand": {"layouts/own.html", "\n" + `{{define "footer"}}{{brand.Hompage}}{{end}}`, "Hompage"},
		"an unknown template":       {"pages/login.html", card + `{{template "absent"}}{{end}}`, `"absent"`},
		"an unknown file":           {"pages/login.html", card + `{{asset "absent.png"}}{{end}}`, `"absent.png"`},
		"too few arguments":         {"pages/login.html", card + `{{withNext "/signup"}}{{end}}`, "withNext"},
		"a message without a value": {"pages/login.html", card + `{{t "Hello {name}"}}{{end}}`, "{name}"},
		"an unclosed attribute":     {"pages/login.html", card + `{{if .Email}}<a href="{{end}}{{end}}`, "different contexts"},
		"an unclosed tag":           {"layouts/own.html", "\n" + `{{define "footer"}}<script>{{end}}`, "footer"},
		"a layout that is no part":  {"layouts/own.html", "\n<footer>Mine</footer>", "define"},
		"a misspelt part":           {"layouts/own.html", "\n" + `{{define "foter"}}Mine{{end}}`, `did you mean "footer"?`},
		"a mail's unknown field":    {"mail/message.html", "\n{{with .Action}}{{.Link}}{{end}}", "Link"},
		"a mail's missing part":     {"mail/message.txt", "\n{{.Action.URL}}", "nil pointer"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			err := startWith(t, row[0], row[1])
			assert.ErrorContains(t, err, filepath.Join("own", row[0])+":2")
			assert.ErrorContains(t, err, row[2])
		})
	}
}

// This also puts every built-in template through the checks, whether or not a test shows its page.
func TestACopyOfTheBuiltInTemplatesIsAGoodOverride(t *testing.T) {
	t.Parallel()
	var copies []string
	eachSource(t, func(name, text string) {
		if _, err := fs.Stat(templates.Files(), name); err == nil {
			copies = append(copies, name, text)
		}
	})
	require.NoError(t, startWith(t, copies...))
}
