package start

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestVersion(t *testing.T) {
	t.Parallel()
	here := newFolder(t, "TOLLGATE_CONFIG=a file that is not there")
	printed := here.run(t, "version").stdout
	assert.Regexp(t, `^tollgate version \S+\n$`, printed)
	assert.Equal(t, printed, here.run(t, "--version").stdout)
	assert.Contains(t, here.run(t, "version", "--json").stdout, `"version": "`+strings.Fields(printed)[2]+`"`)
	assert.Empty(t, here.files(t))
}

func TestScopeSaysWhatItDisplaces(t *testing.T) {
	t.Parallel()
	here := newFolder(t)
	const callback = "--redirect-uri=http://127.0.0.1:3000/callback"
	assert.NotContains(t, here.run(t, "client", "add", callback).stderr, "scope")
	assert.Empty(t, here.run(t, "client", "add", "--scope", "speech").stderr, "a machine would not have had them")

	warning := here.run(t, "client", "add", "--id", "app", callback, "--scope", "speech,email").stderr
	assert.Contains(t, warning, "cannot ask for openid, profile, subscription, offline_access;")
	assert.Empty(t, here.run(t, "client", "edit", "app", "--name", "App").stderr)
	_, advice, found := strings.Cut(warning, "run: tollgate ")
	require.True(t, found)
	mended := here.run(t, strings.Fields(advice)...)
	assert.Contains(t, mended.stdout, "speech email openid profile subscription offline_access\n")
	assert.Empty(t, mended.stderr)
	assert.Contains(t, here.run(t, "client", "edit", "app", "--scope", "speech").stderr, "cannot ask for openid")
}
