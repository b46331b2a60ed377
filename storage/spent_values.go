package storage

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/tollgate-id/tollgate/internal/docstore"
)

type spent struct {
	docstore.Meta `bson:",inline"`
}

// SpentValues remembers values that work once, such as the jti of an assertion.
type SpentValues struct{ records *docstore.Collection[spent] }

func declareSpentValues(db *docstore.DB) SpentValues {
	return SpentValues{docstore.Declare[spent](db, docstore.Schema{Table: "spent_values"})}
}

// Spend reports whether this is the first use, on any node, of a value that is good until then.
// id must be short and no secret: a purpose and a hash.
func (s SpentValues) Spend(ctx context.Context, id string, until time.Time) (first bool, err error) {
	err = s.records.Insert(ctx, &spent{Meta: docstore.Meta{ID: id, ExpiresAt: until}})
	if errors.Is(err, docstore.ErrDuplicate) {
		return false, nil
	}
	if err != nil {
		return false, fmt.Errorf("record a one-use value: %w", err)
	}
	return true, nil
}
