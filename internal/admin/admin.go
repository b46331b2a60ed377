// Package admin is what an operator can do. The console, the admin API and the
// command line all call it, having checked who the operator is. It audits every change.
package admin

import (
	"net/http"
	"strconv"

	"github.com/tollgate-id/tollgate/internal/docstore"
	"github.com/tollgate-id/tollgate/internal/problem"
)

// CodeChanged is the problem code of RequireRevision.
const CodeChanged = "CHANGED_MEANWHILE"

const (
	defaultLimit = 50
	maxLimit     = 1000
)

// Admin groups the services.
type Admin struct {
	Setup    *Setup
	Users    *Users
	Sessions *Sessions
	Clients  *Clients
	Keys     *Keys
	Audit    *Audit
	Stats    *Stats
}

// RequireRevision refuses a form that was filled in from an older state of a record, whose
// other fields would otherwise undo what has changed since.
func RequireRevision(shown string, stored int64) error {
	if shown != strconv.FormatInt(stored, 10) {
		return problem.New(http.StatusConflict, CodeChanged, "This has changed since you opened the page, so nothing was saved. Here it is as it stands now.")
	}
	return nil
}

// Paging picks a page of a list.
type Paging struct {
	// Cursor is the Next of the page before.
	Cursor string
	// Limit is 50 if zero.
	Limit int
}

func (p Paging) apply(query docstore.Query) (docstore.Query, error) {
	if p.Limit < 0 || p.Limit > maxLimit {
		return docstore.Query{}, problem.Invalid("limit", "The limit must be a number from 1 to %d.", maxLimit)
	}
	if query.Cursor, query.Limit = p.Cursor, p.Limit; p.Limit == 0 {
		query.Limit = defaultLimit
	}
	return query, nil
}

// List is one page. Items is never nil.
type List[T any] struct {
	Items []T
	// Next is the cursor of the following page, or "" on the last.
	Next string
}

func listOf[R, T any](page docstore.Page[R], describe func(*R) T) List[T] {
	list := List[T]{Items: make([]T, len(page.Records)), Next: page.Next}
	for i, record := range page.Records {
		list.Items[i] = describe(record)
	}
	return list
}
