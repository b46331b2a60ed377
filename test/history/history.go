// Package history judges what callers saw while things were being broken. It knows nothing of the server.
package history

import "time"

// Span is when a request was sent and when its answer came, since the start of the run.
type Span struct{ Began, Ended time.Duration }

// History is a whole run.
type History struct {
	Credentials []*Credential
	Accounts    []*Account
	Lines       []*Line
	Recoveries  []Recovery
}

// Credential was issued, with an acknowledgement, before its first Look.
type Credential struct {
	Kind string
	// Revocation runs from the first attempt to the acknowledgement. It is nil for one that nobody revoked.
	Revocation *Span
	// Looks has the questions that got a verdict.
	Looks []Look
}

// Look is one node's verdict on a credential.
type Look struct {
	Span
	Node     int
	Accepted bool
}

// Account was charged one unit at a time.
type Account struct {
	Quota   int
	Charges []Charge
	// Stored is what the meter showed after the run.
	Stored int
}

// Charge runs from its first attempt to its last.
type Charge struct {
	Span
	Outcome Outcome
	// Used is what the answer said of the meter.
	Used int
}

// Outcome is how a charge ended.
type Outcome int

// A charge is Repeated if an attempt whose answer was lost had counted. It is Unknown if it had no key, and so only one attempt.
const (
	Counted Outcome = iota
	Repeated
	Refused
	Unknown
)

// Line is a refresh token and its successors. Each refresh was repeated until it got a verdict.
type Line struct {
	Acknowledged int
	Refused      bool
	// Stored is how many rotations the store showed after the run.
	Stored int
}

// Recovery is how long after a promotion a node acknowledged writes again.
type Recovery struct {
	Fault string
	Node  int
	Took  time.Duration
}
