// Package plans keeps the plan catalogue and its history.
package plans

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"slices"
	"time"

	"github.com/tollgate-id/tollgate/internal/platform/audit"
	"github.com/tollgate-id/tollgate/internal/platform/docstore"
	"github.com/tollgate-id/tollgate/internal/platform/problem"
	"github.com/tollgate-id/tollgate/storage"
)

const (
	currentID = "current"
	pageSize  = 20
)

// CodeVersionConflict refuses a save that was made from another version than the current one.
const CodeVersionConflict = "VERSION_CONFLICT"

// Catalogue reads and saves the plans. What it returns must not be changed.
type Catalogue struct {
	Store storage.Billing
	Audit *audit.Log
	Log   *slog.Logger
	Now   func() time.Time
}

// Draft is a catalogue to save.
type Draft struct {
	DefaultPlan string         `json:"defaultPlan"`
	Plans       []storage.Plan `json:"plans"`
	// CreditPacks stay as they are if this is nil, as a program that does not know them leaves them out.
	CreditPacks []storage.CreditPack `json:"creditPacks,omitzero"`
	// Labels stay as they are if this is nil, for the same reason.
	Labels *storage.Labels `json:"labels,omitempty"`
	// IfVersion, if set, refuses the save unless this is the current version.
	IfVersion *int `json:"ifVersion,omitempty"`
}

// Lookup prepares a cached read of the current version.
func (c *Catalogue) Lookup() *docstore.Lookup[storage.Catalogue] {
	return c.Store.Catalogue.Lookup(currentID)
}

// Current returns the current version. Before the first save that is version 0, with no plans.
func (c *Catalogue) Current(ctx context.Context) (*storage.Catalogue, error) {
	current, err := c.Store.Catalogue.Cached(ctx, currentID)
	if errors.Is(err, docstore.ErrNotFound) {
		return &storage.Catalogue{Plans: []storage.Plan{}}, nil
	}
	if err != nil {
		return nil, fmt.Errorf("read the plans: %w", err)
	}
	return c.whole(ctx, current)
}

// Save stores next as the version after base, unless another has come between. note adds to the audit event.
func (c *Catalogue) Save(ctx context.Context, actor storage.Actor, base, next *storage.Catalogue, note string) (*storage.Catalogue, error) {
	saved, err := c.Store.Catalogue.Upsert(ctx, currentID, func(current *storage.Catalogue) error {
		if current.Version != base.Version {
			return changedMeanwhile(current)
		}
		// Before it is replaced, so that no crash leaves a gap in the history.
		if err := c.archive(ctx, *base); err != nil {
			return err
		}
		meta := current.Meta
		*current = *next
		current.Meta, current.Version, current.Whole, current.SavedAt, current.SavedBy = meta, base.Version+1, true, c.Now(), actor
		return nil
	})
	if err != nil {
		return nil, fmt.Errorf("save the plans: %w", err)
	}
	c.Audit.Record(ctx, audit.Event{Type: "plans.saved", Actor: actor, Detail: fmt.Sprintf("version %d%s", saved.Version, note)})
	// At once too, since a node of an earlier release would archive it without the fields that it does not know.
	if err := c.archive(ctx, *saved); err != nil {
		c.Log.WarnContext(ctx, "the plans are saved, and will enter the history with the next save", "error", err)
	}
	return saved, nil
}

func changedMeanwhile(current *storage.Catalogue) error {
	return problem.New(http.StatusConflict, CodeVersionConflict, fmt.Sprintf("The plans have changed: the current version is %d. Nothing was saved.", current.Version))
}

// archive copies a version into the history. It bears a repeat.
func (c *Catalogue) archive(ctx context.Context, version storage.Catalogue) error {
	if version.Version == 0 {
		return nil
	}
	version.ID = pastID(version.Version)
	if err := c.Store.PastCatalogues.Insert(ctx, &version); !errors.Is(err, docstore.ErrDuplicate) {
		return err
	}
	return nil
}

func pastID(version int) string { return fmt.Sprintf("%010d", version) }

// Version returns one version, current or past.
func (c *Catalogue) Version(ctx context.Context, version int) (*storage.Catalogue, error) {
	current, err := c.Current(ctx)
	if err != nil || (version > 0 && version == current.Version) {
		return current, err
	}
	past, err := c.Store.PastCatalogues.Get(ctx, pastID(version))
	if errors.Is(err, docstore.ErrNotFound) {
		return nil, problem.NotFound("The plans have no such version.")
	}
	if err != nil {
		return nil, fmt.Errorf("read a version of the plans: %w", err)
	}
	return c.whole(ctx, past)
}

// History returns a page of versions, the newest first. cursor is the Next of the page before.
func (c *Catalogue) History(ctx context.Context, cursor string) (docstore.Page[storage.Catalogue], error) {
	current, err := c.Current(ctx)
	if err != nil || current.Version == 0 {
		return docstore.Page[storage.Catalogue]{}, err
	}
	page, err := c.Store.PastCatalogues.List(ctx, docstore.Query{To: docstore.Value{Text: pastID(current.Version)}, Descending: true, Cursor: cursor, Limit: pageSize})
	if err != nil {
		return page, fmt.Errorf("list versions of the plans: %w", err)
	}
	if cursor == "" {
		page.Records = slices.Insert(page.Records, 0, current)
	}
	return page, nil
}
