package mongo

import (
	"encoding/json"
	"fmt"
	"reflect"

	"go.mongodb.org/mongo-driver/v2/bson"

	"github.com/tollgate-id/tollgate/internal/platform/docstore"
)

// newRegistry decodes an array in a field of type any as encoding/json does.
func newRegistry() *bson.Registry {
	registry := bson.NewRegistry()
	registry.RegisterTypeMapEntry(bson.TypeArray, reflect.TypeFor[[]any]())
	return registry
}

// normalize returns a copy of doc that has been through encoding/json, so that
// MongoDB holds the values that SQLite and the caches would. Above all, that
// replaces invalid UTF-8, which BSON forbids.
func normalize(doc docstore.Document) (any, error) {
	data, err := docstore.Encode(doc)
	if err != nil {
		return nil, err
	}
	normal := reflect.New(reflect.TypeOf(doc).Elem()).Interface()
	if err := json.Unmarshal(data, normal); err != nil {
		return nil, fmt.Errorf("copy document: %w", err)
	}
	return normal, nil
}
