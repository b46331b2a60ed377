package mongo

import (
	"context"
	"fmt"
	"slices"

	"go.mongodb.org/mongo-driver/v2/bson"
	"go.mongodb.org/mongo-driver/v2/mongo"
	"go.mongodb.org/mongo-driver/v2/mongo/options"
	"golang.org/x/sync/errgroup"

	"github.com/tollgate-id/tollgate/internal/platform/docstore"
)

// The fields of docstore.Meta.
const (
	idField       = "_id"
	revisionField = "revision"
	expiryField   = "expiresAt"
)

const (
	expiryIndex         = "_expiry"
	parallelCollections = 8
	// parallelBuilds leaves a small server room for the writes of the nodes that serve during an upgrade.
	parallelBuilds = 2
)

// Prepare implements docstore.Driver. It asks the server what there is, and not a note of an earlier
// start, so an index that was dropped comes back. If none is missing it needs no right to write.
func (d *Driver) Prepare(ctx context.Context, schemas []docstore.Schema) error {
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(parallelCollections)
	builds := make(chan struct{}, parallelBuilds)
	for _, schema := range schemas {
		group.Go(func() error {
			if err := d.createIndexes(ctx, schema, builds); err != nil {
				return fmt.Errorf("collection %s: %w", schema.Table, err)
			}
			return nil
		})
	}
	return group.Wait()
}

func (d *Driver) createIndexes(ctx context.Context, schema docstore.Schema, builds chan struct{}) error {
	indexes := d.db.Collection(schema.Table).Indexes()
	present, err := indexes.ListSpecifications(ctx)
	if err != nil {
		return fmt.Errorf("list indexes: %w", err)
	}
	builds <- struct{}{}
	defer func() { <-builds }()
	for _, index := range schema.Indexes {
		if len(index.Fields) == 0 || slices.ContainsFunc(present, func(found mongo.IndexSpecification) bool { return serves(found, index) }) {
			continue
		}
		// One at a time: FerretDB drops the connection for a batch whose indexes another node has just made.
		if _, err := indexes.CreateOne(ctx, mongo.IndexModel{Keys: keysOf(index), Options: optionsOf(index)}); err != nil {
			return fmt.Errorf("index %s: %w", index.Name, err)
		}
	}
	if slices.ContainsFunc(present, func(found mongo.IndexSpecification) bool { return found.Name == expiryIndex }) {
		return nil
	}

	_, err = indexes.CreateOne(ctx, mongo.IndexModel{
		Keys:    bson.D{{Key: expiryField, Value: 1}},
		Options: options.Index().SetName(expiryIndex).SetExpireAfterSeconds(0).SetSparse(true),
	})
	if hasCode(err, codeNotImplemented) {
		d.warnNoTTL.Do(func() {
			d.log.WarnContext(ctx, "this MongoDB server has no TTL indexes: only Tollgate's own sweep deletes expired documents")
		})
	} else if err != nil {
		return fmt.Errorf("TTL index: %w", err)
	}
	return nil
}

// serves is false for a namesake that differs, which the server then refuses to replace.
func serves(found mongo.IndexSpecification, index docstore.Index) bool {
	keys, _ := found.KeysDocument.Elements() // a bad document has none
	return found.Name == index.Name && (found.Unique != nil && *found.Unique) == index.Unique &&
		slices.EqualFunc(keys, keysOf(index), func(key bson.RawElement, wanted bson.E) bool { return key.Key() == wanted.Key })
}

func keysOf(index docstore.Index) bson.D {
	var keys bson.D
	for _, field := range index.Fields {
		keys = append(keys, bson.E{Key: field.Name, Value: 1})
	}
	if !index.Unique {
		keys = append(keys, bson.E{Key: idField, Value: 1})
	}
	return keys
}

func optionsOf(index docstore.Index) *options.IndexOptionsBuilder {
	settings := options.Index().SetName(index.Name)
	if index.Unique {
		settings.SetUnique(true)
	}
	return settings
}
