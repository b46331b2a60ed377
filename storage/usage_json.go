package storage

import "github.com/tollgate-id/tollgate/internal/platform/jsonappend"

// PlainJSON implements docstore.Plain for the record that most charges write, which has only counters and a day.
func (u *Usage) PlainJSON() (text []byte, plain bool) {
	if len(u.Recent)+len(u.Credits)+len(u.Holds)+len(u.Caps)+len(u.Bills)+len(u.News) > 0 || u.Format1Barrier || !u.ExpiresAt.IsZero() ||
		len(u.Periods) == 0 || len(u.Day.Tallies) == 0 || u.Day.Revision != 0 {
		return nil, false
	}
	text = make([]byte, 0, 128+80*(len(u.Periods)+len(u.Day.Tallies)))
	text = append(jsonappend.Int(jsonappend.String(text, `{"_id":`, u.ID), `,"revision":`, u.Revision), `,"periods":[`...)
	for i, period := range u.Periods {
		if len(period.OffQuota)+len(period.Billed) > 0 {
			return nil, false
		}
		text = period.appendCounters(append(text, ","[:min(i, 1)]...))
	}
	if u.Recent == nil {
		text = append(text, `],"recent":null`...)
	} else {
		text = append(text, `],"recent":[]`...)
	}
	text = append(jsonappend.String(text, `,"day":{"date":`, u.Day.Date), `,"tallies":[`...)
	for i, tally := range u.Day.Tallies {
		text = tally.appendJSON(append(text, ","[:min(i, 1)]...))
	}
	return append(text, "]}}"...), true
}

func (p PeriodUsage) appendCounters(to []byte) []byte {
	to = p.Used.AppendJSON(append(jsonappend.String(to, `{"period":`, p.Period), `,"used":`...))
	if len(p.Reached) > 0 {
		to = p.Reached.AppendJSON(append(to, `,"reached":`...))
	}
	return append(to, '}')
}

func (t Tally) appendJSON(to []byte) []byte {
	to = jsonappend.Optional(jsonappend.String(to, `{"meter":`, t.Meter), `,"credential":`, t.Credential)
	return append(jsonappend.Optional(jsonappend.Int(to, `,"amount":`, t.Amount), `,"date":`, t.Date), '}')
}
