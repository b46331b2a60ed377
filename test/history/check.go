package history

import (
	"fmt"
	"time"
)

// Rule is a promise that a history may break.
type Rule string

// The rules.
const (
	Revoked   Rule = "no credential is accepted after its revocation"
	NotLost   Rule = "no acknowledged write is lost"
	Once      Rule = "no write is doubled"
	InQuota   Rule = "no quota is overspent"
	Recovered Rule = "service is soon back after a promotion"
)

// Violations describes each breach of each rule.
type Violations map[Rule][]string

func (v Violations) add(rule Rule, format string, args ...any) {
	v[rule] = append(v[rule], fmt.Sprintf(format, args...))
}

// Check allows a recovery to take as long as patience.
func (h *History) Check(patience time.Duration) Violations {
	found := Violations{}
	for _, credential := range h.Credentials {
		credential.check(found)
	}
	for _, account := range h.Accounts {
		account.check(found)
	}
	for _, line := range h.Lines {
		if line.Refused || line.Stored < line.Acknowledged {
			found.add(NotLost, "a line of refresh tokens: %+v", *line)
		} else if line.Stored > line.Acknowledged {
			found.add(Once, "a line of refresh tokens: %+v", *line)
		}
	}
	for _, recovery := range h.Recoveries {
		if recovery.Took > patience {
			found.add(Recovered, "node %d took %v after: %s", recovery.Node, recovery.Took, recovery.Fault)
		}
	}
	return found
}

func (c *Credential) check(found Violations) {
	for _, look := range c.Looks {
		switch {
		case look.Accepted && c.Revocation != nil && look.Began > c.Revocation.Ended:
			found.add(Revoked, "%s: node %d accepted it at %v, and it was revoked at %v", c.Kind, look.Node, look.Span, *c.Revocation)
		case !look.Accepted && (c.Revocation == nil || look.Ended < c.Revocation.Began):
			found.add(NotLost, "%s: node %d refused it at %v, before any revocation", c.Kind, look.Node, look.Span)
		}
	}
}

func (a *Account) check(found Violations) {
	outcomes, places := map[Outcome]int{}, map[int]bool{}
	for _, charge := range a.Charges {
		outcomes[charge.Outcome]++
		if charge.Outcome != Counted {
			continue
		}
		if places[charge.Used] {
			found.add(NotLost, "a second charge brought a meter to %d at %v", charge.Used, charge.Span)
		}
		places[charge.Used] = true
		if least, most := a.bounds(charge); charge.Used < least {
			found.add(NotLost, "a meter stood at %d at %v, after %d acknowledged charges", charge.Used, charge.Span, least)
		} else if charge.Used > most {
			found.add(Once, "a meter stood at %d at %v, when %d charges had been sent", charge.Used, charge.Span, most)
		}
	}
	allowed := outcomes[Counted] + outcomes[Repeated]
	switch {
	case a.Stored < allowed, outcomes[Refused] > 0 && a.Stored < a.Quota:
		found.add(NotLost, "a meter ended at %d of %d, after %d charges were allowed and %d refused", a.Stored, a.Quota, allowed, outcomes[Refused])
	case a.Stored > allowed+outcomes[Unknown]:
		found.add(Once, "a meter ended at %d, after %d charges were allowed and %d got no answer", a.Stored, allowed, outcomes[Unknown])
	}
	if max(allowed, a.Stored) > a.Quota {
		found.add(InQuota, "%d charges were allowed and %d stored, of a quota of %d", allowed, a.Stored, a.Quota)
	}
}

// bounds counts the charges that must be on the meter once this one is, and those that may be.
func (a *Account) bounds(charge Charge) (least, most int) {
	least = 1
	for _, other := range a.Charges {
		if (other.Outcome == Counted || other.Outcome == Repeated) && other.Ended < charge.Began {
			least++
		}
		if other.Outcome != Refused && other.Began <= charge.Ended {
			most++
		}
	}
	return least, most
}
