package web_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tollgate-id/tollgate/internal/doors/web"
	"github.com/tollgate-id/tollgate/internal/platform/brand"
	"github.com/tollgate-id/tollgate/internal/platform/config"
)

func TestASellersPageThatAcceptsTheTermsMustShowThem(t *testing.T) {
	t.Parallel()
	const terms = "https://example.com/terms"
	check := func(termsURL, page, content string) error {
		folder := t.TempDir()
		file := filepath.Join(folder, "pages", page)
		require.NoError(t, os.MkdirAll(filepath.Dir(file), 0o700))
		require.NoError(t, os.WriteFile(file, []byte(`{{template "card" .}}{{define "title"}}x{{end}}{{define "content"}}`+content+`{{end}}`), 0o600))
		face, err := brand.Load("Example", config.Branding{TemplatesDir: folder, TermsURL: termsURL})
		require.NoError(t, err)
		return web.CheckTemplates(face)
	}
	for _, page := range []string{"mailed/signup.html", "mailed/signup_confirm.html", "federation/signup.html"} {
		assert.ErrorContains(t, check(terms, page, "Join us"), filepath.FromSlash(page)+":1: sending this page's form accepts the terms")
		assert.NoError(t, check(terms, page, `Join us {{template "terms"}}`), page)
		assert.NoError(t, check("", page, "Join us"), page)
	}
	assert.NoError(t, check(terms, "login.html", "Welcome"))
}
