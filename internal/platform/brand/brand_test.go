package brand_test

import (
	"bytes"
	"image"
	"image/png"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tollgate-id/tollgate/internal/platform/brand"
	"github.com/tollgate-id/tollgate/internal/platform/config"
)

// load reads a config from a folder that has the given names and contents.
func load(t *testing.T, yaml string, namesAndContents ...string) (*brand.Brand, error) {
	folder := t.TempDir()
	for file := range slices.Chunk(namesAndContents, 2) {
		path := filepath.Join(folder, file[0])
		require.NoError(t, os.MkdirAll(filepath.Dir(path), 0o700))
		require.NoError(t, os.WriteFile(path, []byte(file[1]), 0o600))
	}
	settings, err := config.Parse([]byte(yaml), filepath.Join(folder, "config.yaml"), nil)
	if err != nil {
		return nil, err
	}
	return brand.Load(settings.Name, settings.Branding)
}

func TestALogoKeepsItsShape(t *testing.T) {
	t.Parallel()
	var square bytes.Buffer
	require.NoError(t, png.Encode(&square, image.NewGray(image.Rect(0, 0, 64, 64))))
	const svg = `<?xml version="1.0" encoding="ISO-8859-1"?><svg xmlns="http://www.w3.org/2000/svg" `
	for content, want := range map[string]brand.Image{
		square.String():                       {File: "brand-logo.png", Width: 32, Height: 32},
		svg + `viewBox="0,0,120,30"/>`:        {File: "brand-logo.svg", Width: 128, Height: 32, Wide: true},
		svg + `width="1000px" height="100"/>`: {File: "brand-logo.svg", Width: 240, Height: 24, Wide: true},
		svg + `width="100%"/>`:                {File: "brand-logo.svg", Width: 32, Height: 32},
	} {
		face, err := load(t, "branding: {logo_file: logo}", "logo", content)
		require.NoError(t, err)
		want.Own, want.NeedsPlate = true, true
		assert.Equal(t, want, face.Logo)
		assert.Equal(t, !want.Wide, face.Favicon == face.Logo, "only a square logo serves as the icon")
	}
}

func TestOnlyALogoThatCouldBeLostInTheDarkGetsAPlate(t *testing.T) {
	t.Parallel()
	var white bytes.Buffer
	require.NoError(t, png.Encode(&white, &image.Gray{Pix: []byte{255}, Stride: 1, Rect: image.Rect(0, 0, 1, 1)}))
	const svg = `<svg xmlns="http://www.w3.org/2000/svg" `
	for content, want := range map[string]bool{
		white.String():                          false,
		svg + `fill="#F80"/>`:                   false,
		svg + `style="fill: #111111"/>`:         true,
		svg + `fill="#F80" viewBox="0 0 4 1"/>`: true,
		svg + `viewBox="0 0 4 1"><style>@media (prefers-color-scheme: dark) {}</style></svg>`: false,
	} {
		face, err := load(t, "branding: {logo_file: logo}", "logo", content)
		require.NoError(t, err)
		assert.Equal(t, want, face.Logo.NeedsPlate, content)
	}
}

func TestTheNameAndTheWayHomeFollowFromTheRest(t *testing.T) {
	t.Parallel()
	const clients = `clients: [{id: partner, redirect_uris: ["https://partner.example/cb"]}, {id: cli, first_party: true, redirect_uris: ["http://127.0.0.1:9/cb", "app.example:/cb"]},
		{id: tool, first_party: true, secret: a-secret-of-twenty-characters, redirect_uris: ["http://127.0.0.1/cb"]},
		{id: web, first_party: true, redirect_uris: ["https://app.example.com/cb"]}]`
	for yaml, want := range map[string][2]string{
		"":                                 {"Tollgate", ""},
		"issuer: https://auth.example.com": {"auth.example.com", ""},
		"branding: {home_url: 'https://www.example.com/app'}\n" + clients: {"example.com", "https://www.example.com/app"},
		"name: Example\n" + clients:                                       {"Example", "https://app.example.com/"},
	} {
		face, err := load(t, strings.ReplaceAll(yaml, "\t", " "))
		require.NoError(t, err)
		assert.Equal(t, want, [2]string{face.Name, face.HomeURL})
	}
}

func TestWhatCouldNotShowIsRefused(t *testing.T) {
	t.Parallel()
	for _, row := range []struct{ setting, file, content, want string }{
		{setting: "color: #4f46e5", want: "put it in quotes"},
		{setting: "color: 'red;}'", want: "is not a colour"},
		{setting: "terms_url: 'javascript:alert(1)'", want: "branding.terms_url is not the address of a web page"},
		{setting: "home_url: example.com", want: "branding.home_url is not the address of a web page"},
		{setting: "support_email: Help <help@example.com>", want: "is not a plain address"},
		{setting: "logo_file: absent.png", want: "branding.logo_file: open "},
		{"logo_file: logo", "logo", "<html><svg/></html>", "is not an SVG, PNG"},
		{"logo_file: logo", "logo", "<svg/>", "xmlns"},
		{"favicon_file: icon", "icon", "\x89PNG\r\n\x1a\ncut", "branding.favicon_file"},
		{"favicon_file: icon", "icon", strings.Repeat(" ", 2<<20+1), "larger than 2 MiB"},
		{"css_file: own.css", "own.css", "a { content: '}' }\n/* { */\nb { color: red\n", "own.css:3: this { is never closed"},
		{"css_file: own.css", "own.css", "a { background: url(/*.png) }\n/* b {}", "own.css:2: this comment has no end"},
		{"css_file: own.css", "own.css", "\n\xe9", "own.css:2: this is not UTF-8"},
		{setting: "templates_dir: absent", want: "branding.templates_dir: open "},
		{"templates_dir: own", "own/login.html", "", "did you mean pages/login.html?"},
		{"templates_dir: own", "own/pages/logni.html", "", "did you mean pages/login.html?"},
		{"templates_dir: own", "own/static/fonts/a.woff2", "", "the folder takes"},
	} {
		var files []string
		if row.file != "" {
			files = []string{row.file, row.content}
		}
		_, err := load(t, "branding:\n  "+row.setting, files...)
		assert.ErrorContains(t, err, row.want, row.setting)
	}
}

func TestAStyleSheetThatLoadsFromElsewhereGetsAWarning(t *testing.T) {
	t.Parallel()
	face, err := load(t, "branding: {css_file: own.css}", "own.css", "a { background: url(ground.png) }\n@import url('https://fonts.example/a.css');")
	require.NoError(t, err)
	require.Len(t, face.Warnings(), 1)
	assert.Contains(t, face.Warnings()[0], "own.css:2")
}
