// Package clock supplies the time that the rest of the server is given, and reads the times that people write.
package clock

import (
	"strings"
	"time"

	"github.com/tollgate-id/tollgate/internal/platform/problem"
)

// Never is the first second of the year 3000, for where a time cannot be left out.
const Never = 32503680000

// System is the wall clock in UTC, cut to the milliseconds that the stores
// keep, so that a time compares the same before and after it is stored.
func System() time.Time { return time.Now().UTC().Truncate(time.Millisecond) }

// Later returns the later of two times.
func Later(a, b time.Time) time.Time {
	if a.After(b) {
		return a
	}
	return b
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
		return time.Time{}, problem.Unfit(field, "Write {field} as a date like 2030-01-31, or a time like 2030-01-31T12:00:00Z.", "field", field)
	}
	return moment.UTC(), nil
}

// Earlier returns the earlier of two ends, of which a zero one never comes.
func Earlier(a, b time.Time) time.Time {
	if a.IsZero() || !b.IsZero() && b.Before(a) {
		return b
	}
	return a
}
