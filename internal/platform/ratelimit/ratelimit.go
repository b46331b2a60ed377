// Package ratelimit counts attempts in fixed windows, and an account's calls in sliding
// ones: across nodes through Redis, and on each node by itself when there is none or it is down.
package ratelimit

import (
	"context"
	"math"
	"net/http"
	"net/netip"
	"time"

	"github.com/tollgate-id/tollgate/internal/platform/boundedmap"
	"github.com/tollgate-id/tollgate/internal/platform/problem"
	"github.com/tollgate-id/tollgate/internal/platform/request"
	"github.com/tollgate-id/tollgate/keys"
)

// Code is the problem code of a refusal.
const Code = "RATE_LIMITED"

const maxLocalCounters = 100_000

// Rule allows Limit attempts in each Window, for each subject. Its Name is unique.
type Rule struct {
	Name   string
	Limit  int
	Window time.Duration
	// Fixed keeps the scale from raising a limit that refuses nobody.
	Fixed bool
}

// Shared is a counter that all nodes see. ok is false while it is unavailable.
type Shared interface {
	Count(ctx context.Context, key string, add int, window time.Duration) (sum int, left time.Duration, ok bool)
	Pace(ctx context.Context, account string, windows []Window) (rooms []Room, allowed, ok bool)
}

// Limiter applies rules.
type Limiter struct {
	shared Shared
	local  boundedmap.Map[tally]
	paces  boundedmap.Map[*pace]
	// subjects hashes e-mail addresses and the like, to keep them out of Redis.
	subjects keys.Hasher
	scale    int
	now      func() time.Time
}

type tally struct {
	sum    int
	endsAt time.Time
}

// New returns a limiter that multiplies every limit by scale. shared may be nil.
func New(shared Shared, subjects keys.Hasher, scale int, now func() time.Time) *Limiter {
	return &Limiter{
		shared: shared, subjects: subjects, scale: scale, now: now,
		local: boundedmap.New[tally](maxLocalCounters, 0), paces: boundedmap.New[*pace](maxLocalCounters, 0),
	}
}

// Take counts an attempt, and refuses it if it is over the limit.
func (l *Limiter) Take(ctx context.Context, rule Rule, subject string) error {
	return l.refuseFrom(l.count(ctx, rule, subject, 1), l.limitOf(rule)+1)
}

// Check refuses if Take would, and counts nothing.
func (l *Limiter) Check(ctx context.Context, rule Rule, subject string) error {
	return l.refuseFrom(l.count(ctx, rule, subject, 0), l.limitOf(rule))
}

func (l *Limiter) limitOf(rule Rule) int {
	if rule.Fixed {
		return rule.Limit
	}
	return rule.Limit * l.scale
}

// count always counts locally too, so that losing Redis does not start the window afresh.
func (l *Limiter) count(ctx context.Context, rule Rule, subject string, add int) tally {
	key, now := rule.Name+":"+l.subjects.Text(subject)[:22], l.now()
	counting := func(old tally) tally {
		if !now.Before(old.endsAt) {
			old = tally{endsAt: now.Add(rule.Window)}
		}
		old.sum += add
		return old
	}
	var counted tally
	if add == 0 {
		counted, _ = l.local.Get(key)
		counted = counting(counted)
	} else {
		counted = l.local.Update(key, counting)
	}
	if l.shared != nil {
		if sum, left, ok := l.shared.Count(ctx, key, add, rule.Window); ok && sum > counted.sum {
			return tally{sum: sum, endsAt: now.Add(left)}
		}
	}
	return counted
}

func (l *Limiter) refuseFrom(counted tally, threshold int) error {
	if counted.sum < threshold {
		return nil
	}
	return Refusal(counted.endsAt.Sub(l.now()))
}

// Refusal is the 429 that tells a caller how long to wait.
func Refusal(wait time.Duration) error {
	wait = max(wait, time.Second)
	refusal := problem.New(http.StatusTooManyRequests, Code,
		"Too many attempts. Try again in a minute.|Too many attempts. Try again in {count} minutes.", "count", int(math.Ceil(wait.Minutes())))
	refusal.RetryAfter = wait
	return refusal
}

// Network is the subject for a limit by the current request's IP.
func Network(ctx context.Context) string { return NetworkOf(request.From(ctx).IP) }

// NetworkOf widens an IPv6 address to its /64, all of which one customer has.
func NetworkOf(ip string) string {
	if address, err := netip.ParseAddr(ip); err == nil && address.Is6() {
		return netip.PrefixFrom(address, 64).Masked().String()
	}
	return ip
}
