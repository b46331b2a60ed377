package upgrade

import (
	"context"
	"path/filepath"
	"reflect"
	"sync"
	"testing"
	"time"

	"github.com/tollgate-id/tollgate/internal/platform/docstore"
	"github.com/tollgate-id/tollgate/storage"
)

// everyField is a folder of a set. It has a made-up record for each table with every field set, which the routes would take long to bring about.
const everyField = "every-field"

func TestEveryFieldOfEarlierVersionsIsStillRead(t *testing.T) {
	eachDump(t, filepath.Join("testdata", "*", everyField), func(t *testing.T, _ string, env []string, stored records) {
		store, _ := openStore(t, env)
		assertWhole(t, stored, store)
	})
}

// specimens is a driver that stores, in place of all that is copied into a table, one record of its type with every field set.
type specimens struct {
	docstore.Driver
	filled sync.Map
}

func (s *specimens) Insert(ctx context.Context, table string, doc docstore.Document) error {
	if _, done := s.filled.LoadOrStore(table, true); done {
		return nil
	}
	specimen := reflect.New(reflect.TypeOf(doc).Elem())
	new(filler).fill(specimen.Elem(), "")
	return s.Driver.Insert(ctx, table, specimen.Interface().(docstore.Document))
}

// filler gives each number a value of its own and each text its field's name, so that two which change places are noticed.
type filler struct{ count uint8 }

func (f *filler) fill(value reflect.Value, name string) {
	f.count++
	switch kind := value.Kind(); {
	case value.Type() == reflect.TypeFor[time.Time]():
		value.Set(reflect.ValueOf(written.Add(time.Duration(f.count)*time.Hour + time.Millisecond)))
	case value.Type() == reflect.TypeFor[storage.JSONText]():
		value.SetString(`{"$a.b":1}`)
	case kind == reflect.String:
		value.SetString(name)
	case kind == reflect.Bool:
		value.SetBool(true)
	case value.CanInt():
		value.SetInt(int64(f.count))
	case value.CanUint():
		value.SetUint(uint64(f.count))
	case kind == reflect.Pointer:
		value.Set(reflect.New(value.Type().Elem()))
		f.fill(value.Elem(), name)
	case kind == reflect.Slice:
		value.Set(reflect.MakeSlice(value.Type(), 1, 1))
		f.fill(value.Index(0), name)
	case kind == reflect.Map:
		key, item := reflect.New(value.Type().Key()).Elem(), reflect.New(value.Type().Elem()).Elem()
		f.fill(key, "key")
		f.fill(item, name)
		value.Set(reflect.MakeMap(value.Type()))
		value.SetMapIndex(key, item)
	case kind == reflect.Struct:
		for field, inner := range value.Fields() {
			if field.IsExported() {
				f.fill(inner, field.Name)
			}
		}
	default:
		panic("a record has a field of the type " + value.Type().String() + ", which fill must be taught")
	}
}
