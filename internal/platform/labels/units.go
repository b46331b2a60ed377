package labels

import (
	"slices"
	"strings"

	"github.com/tollgate-id/tollgate/internal/platform/words"
)

// step is a unit that is worth size of what a meter counts.
type step struct {
	size int64
	say  func(count int64) words.Text
}

func hours(n int64) words.Text   { return words.T("{count} hour|{count} hours", "count", n) }
func minutes(n int64) words.Text { return words.T("{count} minute|{count} minutes", "count", n) }
func seconds(n int64) words.Text { return words.T("{count} second|{count} seconds", "count", n) }
func milliseconds(n int64) words.Text {
	return words.T("{count} millisecond|{count} milliseconds", "count", n)
}
func bytes(n int64) words.Text    { return words.T("{count} byte|{count} bytes", "count", n) }
func requests(n int64) words.Text { return words.T("{count} request|{count} requests", "count", n) }
func characters(n int64) words.Text {
	return words.T("{count} character|{count} characters", "count", n)
}
func tokens(n int64) words.Text {
	return words.T("{count} token|{count} tokens // of a language model", "count", n)
}

// scaleOf returns the steps of a unit that every language has words for, from the largest to the unit itself, and otherwise nil.
// Time stops at hours, by which it is sold.
func scaleOf(unit string) []step {
	switch strings.ToLower(unit) {
	case "milliseconds", "millisecond", "ms":
		return []step{{3_600_000, hours}, {60_000, minutes}, {1000, seconds}, {1, milliseconds}}
	case "seconds", "second", "s":
		return []step{{3600, hours}, {60, minutes}, {1, seconds}}
	case "minutes", "minute", "min":
		return []step{{60, hours}, {1, minutes}}
	case "hours", "hour", "h":
		return []step{{1, hours}}
	case "bytes", "byte":
		return []step{{1, bytes}}
	case "requests", "request":
		return []step{{1, requests}}
	case "characters", "character":
		return []step{{1, characters}}
	case "tokens", "token":
		return []step{{1, tokens}}
	}
	return nil
}

// scaled says an amount in at most two steps, and reports whether nothing is left over.
func (m Meter) scaled(amount int64) (text words.Text, exact bool) {
	if strings.HasPrefix(strings.ToLower(m.label.Unit), "byte") && scaleOf(m.label.Unit) != nil && amount >= 1000 {
		return inBytes(amount)
	}
	scale := scaleOf(m.label.Unit)
	at := slices.IndexFunc(scale, func(s step) bool { return amount >= s.size })
	if at < 0 {
		return m.Count(amount), true
	}
	text, rest := scale[at].say(amount/scale[at].size), amount%scale[at].size
	if rest == 0 || rest < scale[at+1].size {
		return text, rest == 0
	}
	next := scale[at+1]
	return words.T("{larger} {smaller} // as in: 2 hours 30 minutes", "larger", text, "smaller", next.say(rest/next.size)), rest%next.size == 0
}

// inBytes goes by thousands, to a tenth, unless the amount is round only in powers of 1024.
func inBytes(amount int64) (text words.Text, exact bool) {
	say := func(number any, symbol string) words.Text {
		return words.T("{amount} {unit} // a number and its unit", "amount", number, "unit", symbol)
	}
	for i, symbol := range []string{"TiB", "GiB", "MiB"} {
		if size := int64(1) << (40 - 10*i); amount%size == 0 && amount%1_000_000 != 0 {
			return say(amount/size, symbol), true
		}
	}
	size, symbols := int64(1000), []string{"kB", "MB", "GB", "TB", "PB"}
	for ; amount/size >= 1000 && len(symbols) > 1; symbols = symbols[1:] {
		size *= 1000
	}
	tenths := amount / (size / 10)
	if exact = amount%(size/10) == 0; tenths%10 == 0 {
		return say(tenths/10, symbols[0]), exact
	}
	return say(words.Decimal{Value: float64(tenths) / 10, Places: 1}, symbols[0]), exact
}
