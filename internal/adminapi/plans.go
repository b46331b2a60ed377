package adminapi

import (
	"net/http"
	"strconv"
	"time"

	"github.com/tollgate-id/tollgate/internal/api"
	"github.com/tollgate-id/tollgate/internal/plans"
	"github.com/tollgate-id/tollgate/internal/web"
	"github.com/tollgate-id/tollgate/storage"
)

// Plans is the routes of the plan catalogue.
type Plans struct{ Catalogue *plans.Catalogue }

// Mount adds the routes.
func (p *Plans) Mount(routes Routes) {
	routes.Handle(http.MethodGet, "/admin/api/plans", p.current)
	routes.Handle(http.MethodPut, "/admin/api/plans", p.save)
	routes.Handle(http.MethodGet, "/admin/api/plans/versions", p.history)
	routes.Handle(http.MethodGet, "/admin/api/plans/versions/{version}", p.version)
	routes.Handle(http.MethodPost, "/admin/api/plans/versions/{version}/restore", p.restore)
}

type catalogueVersion struct {
	api.Catalogue
	SavedAt time.Time     `json:"savedAt,omitzero"`
	SavedBy storage.Actor `json:"savedBy,omitempty"`
}

func versionOf(stored *storage.Catalogue) catalogueVersion {
	return catalogueVersion{Catalogue: api.CatalogueOf(stored), SavedAt: stored.SavedAt, SavedBy: stored.SavedBy}
}

func writeCatalogue(w http.ResponseWriter, message string, stored *storage.Catalogue, err error) error {
	if err != nil {
		return err
	}
	return api.Write(w, struct {
		api.Envelope
		catalogueVersion
	}{api.OK(message), versionOf(stored)})
}

func (p *Plans) current(w http.ResponseWriter, r *http.Request, _ storage.Actor) error {
	current, err := p.Catalogue.Current(r.Context())
	return writeCatalogue(w, "The current plans.", current, err)
}

func (p *Plans) save(w http.ResponseWriter, r *http.Request, actor storage.Actor) error {
	var input struct {
		plans.Draft
		// The rest is ignored, so that a reply can be edited and sent back.
		api.Envelope
		Version int    `json:"version"`
		SavedAt string `json:"savedAt"`
		SavedBy string `json:"savedBy"`
	}
	if err := api.DecodeStrictly(r, &input); err != nil {
		return err
	}
	saved, err := p.Catalogue.Save(r.Context(), actor, input.Draft)
	return writeCatalogue(w, "Plans saved.", saved, err)
}

func (p *Plans) history(w http.ResponseWriter, r *http.Request, _ storage.Actor) error {
	page, err := p.Catalogue.History(r.Context(), r.URL.Query().Get("cursor"))
	if err != nil {
		return err
	}
	versions := make([]catalogueVersion, len(page.Records))
	for i, stored := range page.Records {
		versions[i] = versionOf(stored)
	}
	return api.Write(w, struct {
		api.Envelope
		Versions   []catalogueVersion `json:"versions"`
		NextCursor string             `json:"nextCursor,omitempty"`
	}{api.OK("The versions, newest first."), versions, page.Next})
}

func (p *Plans) version(w http.ResponseWriter, r *http.Request, _ storage.Actor) error {
	stored, err := p.Catalogue.Version(r.Context(), versionIn(r))
	return writeCatalogue(w, "One version of the plans.", stored, err)
}

func (p *Plans) restore(w http.ResponseWriter, r *http.Request, actor storage.Actor) error {
	saved, err := p.Catalogue.Restore(r.Context(), actor, versionIn(r))
	return writeCatalogue(w, "Plans restored as a new version.", saved, err)
}

// versionIn reads anything but a number as a version that does not exist.
func versionIn(r *http.Request) int {
	version, _ := strconv.Atoi(web.PathValue(r, "version"))
	return version
}
