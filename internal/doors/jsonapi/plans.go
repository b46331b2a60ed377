package jsonapi

import (
	"encoding/json"
	"net/http"

	"github.com/tollgate-id/tollgate/billing"
	"github.com/tollgate-id/tollgate/storage"
)

// Catalogue is one version of the plans.
type Catalogue struct {
	Version     int                  `json:"version"`
	DefaultPlan string               `json:"defaultPlan"`
	Plans       []storage.Plan       `json:"plans"`
	CreditPacks []storage.CreditPack `json:"creditPacks"`
	Labels      storage.Labels       `json:"labels"`
}

// CatalogueOf leaves out what is retired. It keeps hidden plans and metadata, which are for admins.
func CatalogueOf(stored *storage.Catalogue) Catalogue {
	draft := billing.DraftOf(stored)
	return Catalogue{Version: stored.Version, DefaultPlan: draft.DefaultPlan, Plans: draft.Plans, CreditPacks: draft.CreditPacks, Labels: stored.Labels}
}

// DraftInput is a catalogue to save. It ignores the other fields of a reply, so that one can be edited and sent back.
type DraftInput struct {
	billing.Draft
	Envelope
	Version  int             `json:"version"`
	SavedAt  string          `json:"savedAt"`
	SavedBy  string          `json:"savedBy"`
	Impact   json.RawMessage `json:"impact"`
	Warnings []string        `json:"warnings"`
}

func (b *Billing) plans(w http.ResponseWriter, r *http.Request) error {
	current, err := b.Service.Plans.Current(r.Context())
	if err != nil {
		return err
	}
	return Write(w, struct {
		Envelope
		Catalogue
	}{OK("The plans."), CatalogueOf(billing.Public(current))})
}
