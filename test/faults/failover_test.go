//go:build unix

package faults

import (
	"runtime/debug"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/tollgate-id/tollgate/test/history"
	"github.com/tollgate-id/tollgate/test/services"
)

const (
	fullRevocations, fullKills = 101_000, 305
	// longestRun bounds the faults at full size. Before the test's own deadline, timeToConclude is left for reading and judging.
	longestRun, timeToConclude = 30 * time.Minute, 8 * time.Minute
)

func TestPromisesHoldThroughFailovers(t *testing.T) {
	if full() { // it has the machine to itself, and a large history
		defer debug.SetGCPercent(debug.SetGCPercent(400))
	} else {
		t.Parallel()
	}
	s := startSite(t, services.Synchronous)
	if full() {
		s.strikeAtRandom()
	} else {
		s.strikeWithEach()
	}
	ran := s.now()
	recorded := s.conclude()
	summary := recorded.Summarize()
	t.Logf("%v of faults: %v\n%d revocations; %d cache hits, %d answers of 503, %d requests unanswered\n%v",
		ran.Round(time.Second), s.done, s.revoked.Load(), s.cacheHits, s.unavailable.Load(), s.unanswered.Load(), summary)

	// Only the full size holds a machine to its speed.
	for rule, breaches := range recorded.Check(time.Duration(size(int(patience.Seconds()), 10)) * time.Second) {
		t.Errorf("%d breaches of %q, such as %q", len(breaches), rule, breaches[:min(len(breaches), 20)])
	}
	assert.Empty(t, s.oddities[:min(len(s.oddities), 20)], "of %d", len(s.oddities))
	assert.Len(t, summary.Revocations, len(everyKind))
	for what, count := range map[string]int{
		"looks during a revocation": summary.Raced, "looks after one": summary.LooksAfter, "spent quotas": summary.SpentQuotas,
		"refreshes": summary.Refreshes, "cache hits": s.cacheHits, "answers of 503": int(s.unavailable.Load()),
	} {
		assert.Positive(t, count, what)
	}
	if full() {
		assert.Greater(t, int(s.revoked.Load()), 100_000, "revocations in the time allowed")
		assert.Greater(t, s.kills, 300, "kills in the time allowed")
	}
}

// strikeWithEach has every fault once, and a node's together with one of Redis.
func (s *site) strikeWithEach() {
	for _, f := range postgresFaults {
		s.round(0, f)
		s.awaitProgress(0, nil)
	}
	for i, f := range sentinelFaults {
		s.round(1, f, nodeFaults[i])
		s.awaitProgress(0, nil)
	}
	s.round(1, nodeFaults[len(sentinelFaults):]...)
	await(s.t, "a quota to be spent", func() (spent bool) {
		s.record(func() { spent = len(s.history.Accounts) > 1 })
		return spent
	})
}

// strikeAtRandom keeps the kills in step with the revocations, or with the clock on a machine too slow for them all.
func (s *site) strikeAtRandom() {
	began := time.Now()
	end := began.Add(longestRun)
	if deadline, set := s.t.Deadline(); set && deadline.Add(-timeToConclude).Before(end) {
		end = deadline.Add(-timeToConclude)
	}
	overdue := func() bool { return time.Now().After(end) }
	for (s.kills < fullKills || s.revoked.Load() < fullRevocations) && !overdue() {
		all := slices.Concat(postgresFaults, sentinelFaults, nodeFaults)
		for _, i := range s.random.Perm(len(all)) {
			if (s.kills >= fullKills && s.revoked.Load() >= fullRevocations) || overdue() {
				break
			}
			faults := []fault{all[i]}
			if isRedis := i >= len(postgresFaults) && i < len(postgresFaults)+len(sentinelFaults); !isRedis && s.random.IntN(4) == 0 {
				faults = []fault{sentinelFaults[0], all[i]}
			}
			s.round(7, faults...)
			share := float64(min(s.kills, fullKills)) / fullKills
			due := began.Add(time.Duration(0.8 * share * float64(end.Sub(began))))
			s.awaitProgress(int(share*fullRevocations), func() bool { return time.Now().After(due) })
		}
	}
}

// round kills some nodes while the faults last.
func (s *site) round(nodeKills int, faults ...fault) {
	var mends []func()
	for _, f := range faults {
		s.t.Logf("%v, %d revocations, %d kills: %s", s.now().Round(time.Millisecond), s.revoked.Load(), s.kills, f.name)
		s.done[f.name]++
		mends = append(mends, f.strike(s))
	}
	struck := time.Now()
	for range nodeKills {
		s.killNode()
	}
	if nodeKills > 0 {
		time.Sleep(outlast - time.Since(struck))
	}
	for _, mend := range slices.Backward(mends) {
		mend()
	}
}

// The same callers and checker must catch a set-up that does lose writes.
func TestAnAsynchronousStandbyIsCaughtLosingWrites(t *testing.T) {
	t.Parallel()
	s := startSite(t)
	s.awaitProgress(0, nil)
	s.failOver("cut off", func() {
		s.postgres.primary.link.Cut()
		s.awaitProgress(int(s.revoked.Load())+4*len(everyKind), func() bool { return false })
		s.finish()
		s.killPrimary()
	})
	found := s.conclude().Check(patience)
	assert.NotEmpty(t, found[history.Revoked])
	assert.NotEmpty(t, found[history.NotLost])
	t.Logf("%d credentials accepted after their revocation, %d signs of lost writes", len(found[history.Revoked]), len(found[history.NotLost]))
}
