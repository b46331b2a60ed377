package storage

import (
	"encoding/json"
	"math/rand/v2"
	"reflect"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/tollgate-id/tollgate/internal/platform/docstore"
)

// Fields are found by reflection, so this fails for a new one that the short cut would drop.
func TestPlainUsageIsEncodedAsAnyOther(t *testing.T) {
	t.Parallel()
	random, plainOnes := rand.New(rand.NewPCG(1, 2)), 0 //nolint:gosec // seeded on purpose
	for range 5000 {
		record := &Usage{Periods: make([]PeriodUsage, random.IntN(4)), Day: UsageDay{Tallies: make([]Tally, random.IntN(4))}}
		fillSome(t, random, reflect.ValueOf(record).Elem())
		if _, plain := record.PlainJSON(); plain {
			plainOnes++
		}
		want, err := json.Marshal(record)
		require.NoError(t, err)
		got, err := docstore.Encode(record)
		require.NoError(t, err)
		require.Equal(t, string(want), string(got))
	}
	require.Greater(t, plainOnes, 300)
}

// fillSome sets many strings and numbers, and few of the other things that a value can hold.
func fillSome(t *testing.T, random *rand.Rand, value reflect.Value) {
	t.Helper()
	seldom := random.IntN(8) == 0
	switch kind := value.Kind(); {
	case value.Type() == reflect.TypeFor[time.Time]():
		if seldom {
			value.Set(reflect.ValueOf(time.Unix(random.Int64N(2e9), 0).UTC()))
		}
	case kind == reflect.Struct:
		for _, field := range value.Fields() {
			fillSome(t, random, field)
		}
	case kind == reflect.Slice:
		if seldom {
			length := random.IntN(3)
			value.Set(reflect.MakeSlice(value.Type(), length, length))
		}
		for i := range value.Len() {
			fillSome(t, random, value.Index(i))
		}
	case kind == reflect.Pointer:
		if seldom {
			value.Set(reflect.New(value.Type().Elem()))
		}
	case kind == reflect.String:
		texts := []string{"", "calls", ` key_1 "a"\`, "<é>\u2028", "\x00\xff"}
		value.SetString(texts[random.IntN(len(texts))])
	case kind == reflect.Bool:
		value.SetBool(seldom)
	case value.CanInt():
		value.SetInt(random.Int64N(2) * (random.Int64() - 1<<62))
	default:
		t.Fatalf("cannot fill a %s", value.Type())
	}
}
