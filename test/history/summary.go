package history

import (
	"fmt"
	"slices"
	"strings"
	"time"
)

// Summary says how much a history has put to the test.
type Summary struct {
	// Revocations counts them by kind. Raced counts those that a look overlapped.
	Revocations              map[string]int
	Raced, Looks, LooksAfter int
	Charges                  map[Outcome]int
	SpentQuotas, Refreshes   int
	recoveries               map[string][]time.Duration
}

// Summarize counts.
func (h *History) Summarize() Summary {
	s := Summary{Revocations: map[string]int{}, Charges: map[Outcome]int{}, recoveries: map[string][]time.Duration{}}
	for _, c := range h.Credentials {
		if s.Looks += len(c.Looks); c.Revocation == nil {
			continue
		}
		s.Revocations[c.Kind]++
		if slices.ContainsFunc(c.Looks, func(look Look) bool { return look.Began < c.Revocation.Ended && look.Ended > c.Revocation.Began }) {
			s.Raced++
		}
		for _, look := range c.Looks {
			if look.Began > c.Revocation.Ended {
				s.LooksAfter++
			}
		}
	}
	for _, account := range h.Accounts {
		for _, charge := range account.Charges {
			s.Charges[charge.Outcome]++
		}
		if account.Stored == account.Quota {
			s.SpentQuotas++
		}
	}
	for _, line := range h.Lines {
		s.Refreshes += line.Acknowledged
	}
	for _, recovery := range h.Recoveries {
		s.recoveries[recovery.Fault] = append(s.recoveries[recovery.Fault], recovery.Took.Round(10*time.Millisecond))
	}
	return s
}

func (s Summary) String() string {
	var text strings.Builder
	fmt.Fprintf(&text, "revocations: %v, of which a look overlapped %d\n", s.Revocations, s.Raced)
	fmt.Fprintf(&text, "verdicts: %d, of which %d after an acknowledged revocation\n", s.Looks, s.LooksAfter)
	fmt.Fprintf(&text, "charges: %d counted, %d found counted by a repeat, %d refused, %d unknown; %d quotas spent\n",
		s.Charges[Counted], s.Charges[Repeated], s.Charges[Refused], s.Charges[Unknown], s.SpentQuotas)
	fmt.Fprintf(&text, "refreshes: %d\n", s.Refreshes)
	for fault, took := range s.recoveries {
		slices.Sort(took)
		fmt.Fprintf(&text, "%s: %d recoveries, median %v, longest %v\n", fault, len(took), took[len(took)/2], took[len(took)-1])
	}
	return text.String()
}
