// Package usage counts what users use against their quotas.
//
// One write to a user's document checks the quota, counts a report and notes its
// key, so neither a race nor a crash can part the three. To keep the document
// small, keys later move to receipts of their own. A key leaves the document only
// after its receipt is stored, and receipts are read after the document, so a key
// is always found in one place or the other.
package usage

import (
	"crypto/sha256"
	"encoding/base64"
	"net/http"
	"slices"
	"strconv"

	"github.com/tollgate-id/tollgate/internal/plans"
	"github.com/tollgate-id/tollgate/internal/problem"
	"github.com/tollgate-id/tollgate/storage"
)

// Problem codes.
const (
	CodeQuotaExceeded = "QUOTA_EXCEEDED"
	CodeKeyReused     = "IDEMPOTENCY_KEY_REUSED"
)

const (
	maxKeyLength = 255
	// keptPeriods lets a user who lapses and returns within a period find its counters again.
	keptPeriods = 4
)

// Report is work done, or about to be done, for a token's subject.
type Report struct {
	Subject        string
	Meter          string
	Amount         int64
	IdempotencyKey string
	// AllowOverage counts it even past the quota, for work that is already done.
	AllowOverage bool
}

// Check refuses a report that is malformed.
func (r Report) Check() error {
	if r.Amount < 0 || r.Amount > plans.MaxAmount {
		return problem.Invalid("amount", "The field amount must be a whole number between 0 and %d.", int64(plans.MaxAmount))
	}
	if r.IdempotencyKey == "" || len(r.IdempotencyKey) > maxKeyLength {
		return problem.Invalid("idempotencyKey", "The field idempotencyKey must have between 1 and %d bytes.", maxKeyLength)
	}
	return nil
}

// Allowance is the quota that a report is counted against.
type Allowance struct {
	UserID string
	Period string
	Limit  int64
}

// Result is a meter after a report.
type Result struct {
	Used      int64 `json:"used"`
	Remaining int64 `json:"remaining"`
	// Duplicate reports that the key had been counted before.
	Duplicate bool `json:"duplicate"`
}

// Used returns the counters of a period. record may be nil.
func Used(record *storage.Usage, period string) storage.Amounts {
	if record != nil {
		for _, counted := range record.Periods {
			if counted.Period == period {
				return counted.Used
			}
		}
	}
	return nil
}

// Remaining returns what is left on each meter of a quota. It is never nil.
func Remaining(quota, used storage.Amounts) storage.Amounts {
	remaining := make(storage.Amounts, len(quota))
	for i, limit := range quota {
		spent, _ := used.Get(limit.Meter)
		remaining[i] = storage.Amount{Meter: limit.Meter, Value: left(limit.Value, spent)}
	}
	return remaining
}

// left stops at 0, so that an overage of one cannot read as unlimited.
func left(limit, used int64) int64 {
	if limit == plans.Unlimited {
		return plans.Unlimited
	}
	return max(limit-used, 0)
}

// entry is a report on its way through the ledger.
type entry struct {
	Report
	Allowance
	counted storage.CountedReport

	result Result
	err    error
	done   chan struct{}
}

// apply counts the entry into record unless it is a repeat or is refused, and reports whether it did.
// earlier is the content that its key was counted with before, or "".
func (e *entry) apply(record *storage.Usage, earlier string) bool {
	counters := Used(record, e.Period)
	used, _ := counters.Get(e.Meter)
	e.result, e.err = Result{Used: used, Remaining: left(e.Limit, used)}, nil
	switch {
	case earlier == e.counted.Content:
		e.result.Duplicate = true
	case earlier != "":
		e.err = &problem.Problem{
			Status: http.StatusConflict, Code: CodeKeyReused, Field: "idempotencyKey",
			Message: "This idempotencyKey was used for another meter or amount. Nothing was counted.",
		}
	case e.Limit != plans.Unlimited && e.Amount > e.result.Remaining && !e.AllowOverage:
		e.err = problem.New(http.StatusPaymentRequired, CodeQuotaExceeded, "The quota does not cover this amount. Nothing was counted.")
	case used+e.Amount > plans.MaxAmount:
		e.err = problem.Invalid("amount", "This amount would take the meter past %d. Nothing was counted.", int64(plans.MaxAmount))
	default:
		used += e.Amount
		others := slices.DeleteFunc(record.Periods, func(counted storage.PeriodUsage) bool { return counted.Period == e.Period })
		record.Periods = slices.Insert(others[:min(len(others), keptPeriods-1)], 0, storage.PeriodUsage{Period: e.Period, Used: counters.With(e.Meter, used)})
		record.Recent = append(record.Recent, e.counted)
		e.result = Result{Used: used, Remaining: left(e.Limit, used)}
		return true
	}
	return false
}

func identify(userID string, report Report, until int64) storage.CountedReport {
	return storage.CountedReport{
		Key:     digest(userID, report.IdempotencyKey, 18),
		Content: digest(strconv.FormatInt(report.Amount, 10), report.Meter, 6),
		Until:   until,
	}
}

// digest hashes two texts, of which the first has no NUL, to the given number of bytes.
func digest(first, second string, size int) string {
	sum := sha256.Sum256([]byte(first + "\x00" + second))
	return base64.RawURLEncoding.EncodeToString(sum[:size])
}
