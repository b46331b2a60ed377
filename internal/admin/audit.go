package admin

import (
	"context"
	"io"
	"net/url"
	"strings"
	"time"

	"github.com/tollgate-id/tollgate/internal/audit"
	"github.com/tollgate-id/tollgate/internal/docstore"
	"github.com/tollgate-id/tollgate/internal/problem"
	"github.com/tollgate-id/tollgate/internal/spreadsheet"
	"github.com/tollgate-id/tollgate/storage"
)

// maxScans bounds the reads for one page when a filter has no index. The page may then be short, yet have a Next.
const maxScans = 20

// Audit reads the audit log.
type Audit struct {
	Store storage.AuditEvents
	Users *Users
}

// AuditFilter narrows the log. An empty field lets everything through.
type AuditFilter struct {
	Type, Actor, ClientID string
	// User is an ID, or the address of a user who still exists.
	User string
	// From and To are dates in UTC, both included, or RFC 3339 times.
	From, To string
}

// List returns events, newest first.
func (a *Audit) List(ctx context.Context, filter AuditFilter, paging Paging) (List[audit.Entry], error) {
	list := List[audit.Entry]{Items: []audit.Entry{}}
	query, matches, err := a.plan(ctx, filter)
	if err == nil {
		query, err = paging.apply(query)
	}
	if err != nil {
		return list, err
	}
	for range maxScans {
		page, err := a.Store.List(ctx, query)
		if err != nil {
			return list, err
		}
		for _, event := range page.Records {
			if matches(event) {
				list.Items, query.Limit = append(list.Items, audit.EntryOf(event)), query.Limit-1
			}
		}
		if list.Next, query.Cursor = page.Next, page.Next; page.Next == "" || query.Limit == 0 {
			break
		}
	}
	return list, nil
}

// WriteCSV writes all the events that pass the filter, for a spreadsheet.
func (a *Audit) WriteCSV(ctx context.Context, out io.Writer, filter AuditFilter) error {
	query, matches, err := a.plan(ctx, filter)
	if err != nil {
		return err
	}
	header := []string{"at", "type", "actor", "userId", "clientId", "sessionId", "reason", "detail", "ip"}
	return spreadsheet.Write(out, header, func(yield func([]string, error) bool) {
		for e, err := range a.Store.Each(ctx, query) {
			if err != nil {
				yield(nil, err)
				return
			}
			if matches(e) && !yield([]string{e.At.Format(time.RFC3339), e.Type, string(e.Actor), e.UserID, e.ClientID, e.SessionID, e.Reason, e.Detail, e.IP}, nil) {
				return
			}
		}
	})
}

// plan picks the narrowest index, and returns the test for what that leaves to be filtered.
func (a *Audit) plan(ctx context.Context, filter AuditFilter) (docstore.Query, func(*audit.Event) bool, error) {
	if strings.Contains(filter.User, "@") {
		user, err := a.Users.Find(ctx, filter.User)
		if err != nil {
			return docstore.Query{}, nil, err
		}
		filter.User = user.ID
	}
	query := a.Store.ByTime.Where()
	switch {
	case filter.User != "":
		query = a.Store.ByUser.Where(filter.User)
	case filter.Actor != "":
		query = a.Store.ByActor.Where(filter.Actor)
	case filter.Type != "":
		query = a.Store.ByType.Where(filter.Type)
	}
	query.Descending = true
	var err error
	if query.From.Time, err = ParseMoment("from", filter.From, false); err == nil {
		query.To.Time, err = ParseMoment("to", filter.To, true)
	}
	passes := func(wanted, value string) bool { return wanted == "" || wanted == value }
	return query, func(e *audit.Event) bool {
		return passes(filter.Type, e.Type) && passes(filter.Actor, string(e.Actor)) && passes(filter.ClientID, e.ClientID)
	}, err
}

// ParseMoment reads an RFC 3339 time, or a date in UTC as its start or its end. Empty text is the zero time.
func ParseMoment(field, text string, endOfDay bool) (time.Time, error) {
	if text = strings.TrimSpace(text); text == "" {
		return time.Time{}, nil
	}
	moment, err := time.Parse(time.RFC3339, text)
	if err != nil {
		if moment, err = time.Parse(time.DateOnly, text); endOfDay {
			moment = moment.AddDate(0, 0, 1)
		}
	}
	if err != nil || moment.Year() < 1970 || moment.UTC().Year() > 9999 {
		return time.Time{}, problem.Invalid(field, "Write %s as a date like 2030-01-31, or a time like 2030-01-31T12:00:00Z.", field)
	}
	return moment.UTC(), nil
}

// AuditFilterOf reads a filter from the query of a page or an API call.
func AuditFilterOf(query url.Values) AuditFilter {
	value := func(name string) string { return strings.TrimSpace(query.Get(name)) }
	return AuditFilter{Type: value("type"), Actor: value("actor"), ClientID: value("clientId"), User: value("userId"), From: value("from"), To: value("to")}
}
