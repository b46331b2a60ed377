package web

import (
	"bytes"
	"fmt"
	"io/fs"
	"maps"
	"net/http"
	"time"

	"github.com/tollgate-id/tollgate/internal/platform/brand"
	"github.com/tollgate-id/tollgate/internal/platform/problem"
	"github.com/tollgate-id/tollgate/static"
)

// imagePolicy keeps a seller's SVG file from running a script when it is opened by itself.
const imagePolicy = "default-src 'none'; style-src 'unsafe-inline'; img-src data:; font-src data:; sandbox"

// assets are the static files by name. Their URLs carry a hash, so browsers may keep them for good.
type assets map[string]brand.File

func loadAssets(face *brand.Brand) (assets, error) {
	names, err := fs.Glob(static.Files(), "*")
	if err != nil {
		return nil, fmt.Errorf("list static files: %w", err)
	}
	loaded := assets{}
	for _, name := range names {
		content, err := fs.ReadFile(static.Files(), name)
		if err != nil {
			return nil, fmt.Errorf("read static file: %w", err)
		}
		loaded[name] = brand.NewFile(name, content)
	}
	maps.Copy(loaded, face.Files())
	return loaded, nil
}

func (a assets) path(name string) (string, error) {
	file, ok := a[name]
	if !ok {
		return "", fmt.Errorf("no static file is named %q", name)
	}
	return file.Path(), nil
}

func (a assets) serve(w http.ResponseWriter, r *http.Request) error {
	name := PathValue(r, "name")
	file, ok := a[name]
	if !ok {
		return problem.NotFound("There is no such file.")
	}
	// During an upgrade, a page from one node may ask another for a version that it does not have.
	caching := "no-cache"
	if r.URL.Query().Get("v") == file.Version {
		caching = "public, max-age=31536000, immutable"
	}
	w.Header().Set("Cache-Control", caching)
	w.Header().Set("Content-Security-Policy", imagePolicy)
	w.Header().Set("ETag", `"`+file.Version+`"`)
	http.ServeContent(w, r, name, time.Time{}, bytes.NewReader(file.Content))
	return nil
}
