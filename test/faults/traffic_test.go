package faults

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"net/http"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"golang.org/x/sync/errgroup"

	"github.com/tollgate-id/tollgate/internal/access/apikeys"
	"github.com/tollgate-id/tollgate/internal/platform/docstore"
	"github.com/tollgate-id/tollgate/test/harness"
	"github.com/tollgate-id/tollgate/test/history"
)

const (
	scarceQuota = 40
	// sparedEvery leaves some credentials of each kind unrevoked, to show that they last.
	sparedEvery = 50
)

// traffic is the callers of a fleet, who record what they see and judge none of it.
type traffic struct {
	*fleet
	t     *testing.T
	began time.Time
	// avoided marks the nodes that a load balancer would have taken out.
	avoided [3]atomic.Bool

	made, revoked, charged, refreshed, unavailable, unanswered atomic.Int64

	stop    context.CancelFunc
	callers sync.WaitGroup
	// late is the questions that nobody waits for, as a frozen node would hold everyone up.
	late errgroup.Group

	mu      sync.Mutex
	history history.History
	// endings read, after the run, what the store has of each thing in the history.
	endings []func() error
	// oddities are answers that are neither a verdict nor an honest failure.
	oddities []string
}

func startTraffic(t *testing.T, f *fleet) *traffic {
	plans := plansRequest(f.operator)
	plans.JSON = harness.Object{"defaultPlan": "free", "plans": []harness.Object{{"id": "free", "name": "Free", "quota": harness.Object{"batch": freeQuota, "scarce": scarceQuota}}}}
	f.nodes[0].Do(t, plans).JSON(t, http.StatusOK)
	f.awaitCache(t)

	ctx, stop := context.WithCancel(t.Context())
	tr := &traffic{fleet: f, t: t, began: time.Now(), stop: stop}
	tr.late.SetLimit(4000)
	start := func(count int, call func(context.Context)) {
		for range count {
			tr.callers.Go(func() {
				for ctx.Err() == nil {
					call(ctx)
				}
			})
		}
	}
	start(size(len(everyKind), 300), tr.revokeOne)
	start(size(1, 3), tr.spendQuota)
	start(size(2, 8), tr.keepRefreshing)
	t.Cleanup(tr.finish)
	return tr
}

// finish lets each caller get the verdict that it is waiting for.
func (tr *traffic) finish() {
	tr.stop()
	tr.callers.Wait()
	_ = tr.late.Wait() // they return no error
}

func (tr *traffic) now() time.Duration { return time.Since(tr.began) }

func (tr *traffic) record(change func()) {
	tr.mu.Lock()
	defer tr.mu.Unlock()
	change()
}

func (tr *traffic) anyNode() int {
	for {
		if i := rand.N(len(tr.nodes)); !tr.avoided[i].Load() || rand.N(100) == 0 { //nolint:gosec // timing decides the rest
			return i
		}
	}
}

func (tr *traffic) failed(err error) bool {
	switch {
	case errors.Is(err, errUnavailable):
		tr.unavailable.Add(1)
	case errors.Is(err, errNoAnswer):
		tr.unanswered.Add(1)
	case err != nil && !errors.Is(err, docstore.ErrUnavailable) && tr.t.Context().Err() == nil:
		tr.record(func() { tr.oddities = append(tr.oddities, fmt.Sprint(tr.now(), ": ", err)) })
	}
	return err != nil
}

// insist repeats an attempt until it succeeds, and reports false if that takes far too long.
func (tr *traffic) insist(attempt func(context.Context) error) bool {
	ctx, began := tr.t.Context(), time.Now()
	for pause := 20 * time.Millisecond; tr.failed(attempt(ctx)); pause = min(2*pause, 500*time.Millisecond) {
		if time.Sleep(pause); ctx.Err() != nil || time.Since(began) > patience {
			return !tr.failed(errors.New("a caller gave up"))
		}
	}
	return true
}

// rest keeps the quick size from taking the whole machine.
func rest() { time.Sleep(time.Duration(size(100, 0)) * time.Millisecond) }

func (tr *traffic) look(ctx context.Context, v *target, seen *history.Credential, at int) error {
	began := tr.now()
	accepted, err := v.accepted(ctx, tr.nodes[at], v.alsoChecked)
	if look := (history.Look{Span: history.Span{Began: began, Ended: tr.now()}, Node: at, Accepted: accepted}); err == nil {
		tr.record(func() { seen.Looks = append(seen.Looks, look) })
	}
	return err
}

// revokeOne has the nodes cache a new credential, one of them during its revocation, and then asks them all.
func (tr *traffic) revokeOne(context.Context) {
	defer rest()
	number := int(tr.made.Add(1))
	var v *target
	if !tr.insist(func(ctx context.Context) (err error) {
		v, err = makeAnyTarget(ctx, tr.app, mix[number%len(mix)])
		return err
	}) {
		return
	}
	v.alsoChecked = number%2 == 0
	seen := &history.Credential{Kind: v.kind}
	tr.record(func() {
		tr.history.Credentials = append(tr.history.Credentials, seen)
		tr.endings = append(tr.endings, func() error { return tr.look(tr.t.Context(), v, seen, tr.anyNode()) })
	})
	lookAt := func(at int) func() error {
		return func() error {
			tr.failed(tr.look(tr.t.Context(), v, seen, at))
			return nil
		}
	}
	rival := tr.anyNode()
	for at := range tr.nodes {
		if at != rival && !tr.avoided[at].Load() {
			_ = lookAt(at)()
		}
	}
	if tr.late.Go(lookAt(rival)); number%sparedEvery == 0 {
		return
	}
	revocation := history.Span{Began: tr.now(), Ended: time.Duration(1<<63 - 1)}
	if tr.insist(func(ctx context.Context) error { return v.revoke(ctx, tr.nodes[tr.anyNode()], tr.operator) }) {
		revocation.Ended = tr.now()
		tr.revoked.Add(1)
	}
	tr.record(func() { seen.Revocation = &revocation })
	for at := range tr.nodes {
		tr.late.Go(lookAt(at))
	}
}

// payment makes one attempt at a charge. Without a key it cannot be repeated.
type payment func(ctx context.Context, n *node, key string) (history.Charge, error)

// spendQuota has several callers charge a new account until each is refused.
func (tr *traffic) spendQuota(running context.Context) {
	var userID string
	var key apikeys.Key
	if !tr.insist(func(ctx context.Context) (err error) {
		userID, key, err = makeKey(ctx, tr.app)
		return err
	}) {
		return
	}
	report, check := tr.reporting(userID), checking(key.Secret)
	account := &history.Account{Quota: scarceQuota}
	tr.pay(account, report, "first")
	tr.record(func() {
		tr.history.Accounts = append(tr.history.Accounts, account)
		tr.endings = append(tr.endings, func() error {
			again, err := report(tr.t.Context(), tr.nodes[tr.anyNode()], "first")
			if account.Stored = again.Used; again.Outcome == history.Counted {
				account.Stored-- // the first was lost
			}
			return err
		})
	})
	var payers sync.WaitGroup
	for payer, pay := range []payment{report, report, check, check} {
		// Charges of unknown outcome leave room for a doubled one, so only some accounts have them.
		keyless := payer == 3 && rand.N(3) == 0 //nolint:gosec // timing decides the rest
		payers.Go(func() {
			for i := 0; running.Err() == nil; i++ {
				name := fmt.Sprint(payer, "-", i)
				if keyless {
					name = ""
				}
				if tr.pay(account, pay, name) == history.Refused {
					return
				}
				rest()
			}
		})
	}
	payers.Wait()
}

func (tr *traffic) pay(account *history.Account, pay payment, key string) history.Outcome {
	began, charge := tr.now(), history.Charge{}
	attempt := func(ctx context.Context) (err error) {
		charge, err = pay(ctx, tr.nodes[tr.anyNode()], key)
		return err
	}
	if (key == "" && tr.failed(attempt(tr.t.Context()))) || (key != "" && !tr.insist(attempt)) {
		charge.Outcome = history.Unknown
		defer time.Sleep(time.Second)
	} else {
		tr.charged.Add(1)
	}
	charge.Span = history.Span{Began: began, Ended: tr.now()}
	tr.record(func() { account.Charges = append(account.Charges, charge) })
	return charge.Outcome
}

func (tr *traffic) reporting(userID string) payment {
	return func(ctx context.Context, n *node, key string) (history.Charge, error) {
		request := harness.Request{URL: "/api/usage", Bearer: tr.reporter, JSON: harness.Object{"subject": userID, "meter": "scarce", "amount": 1, "idempotencyKey": key}}
		reply, err := n.call(ctx, request, http.StatusPaymentRequired, http.StatusNotFound) // the account may be lost
		used, _ := reply["used"].(float64)
		return history.Charge{Outcome: outcomeOf(reply), Used: int(used)}, err
	}
}

func checking(credential string) payment {
	return func(ctx context.Context, n *node, key string) (history.Charge, error) {
		decision, err := n.check(ctx, credential, harness.Object{"meter": "scarce", "idempotencyKey": key})
		remaining, _ := decision.Child("subscription").Child("remaining")["scarce"].(float64)
		charge := history.Charge{Outcome: outcomeOf(decision), Used: scarceQuota - int(remaining)}
		if decision["allowed"] == false {
			charge.Outcome = history.Refused // for whatever reason, which only a spent quota justifies
		}
		return charge, err
	}
}

func outcomeOf(reply harness.Object) history.Outcome {
	switch {
	case reply["duplicate"] == true:
		return history.Repeated
	case reply["used"] == nil && reply["allowed"] != true, reply["code"] == "QUOTA_EXCEEDED":
		return history.Refused
	}
	return history.Counted
}

// keepRefreshing follows one line of refresh tokens for as long as it works.
func (tr *traffic) keepRefreshing(running context.Context) {
	var in signedIn
	if !tr.insist(func(ctx context.Context) (err error) {
		in, err = makeSession(ctx, tr.app)
		return err
	}) {
		return
	}
	line := &history.Line{}
	tr.record(func() {
		tr.history.Lines = append(tr.history.Lines, line)
		tr.endings = append(tr.endings, func() error {
			grant, err := tr.app.Store.Grants.Get(tr.t.Context(), in.grantID)
			if line.Stored = -1; err == nil {
				line.Stored = grant.Generation - 1
			} else if errors.Is(err, docstore.ErrNotFound) {
				return nil
			}
			return err
		})
	})
	for running.Err() == nil && !line.Refused {
		var reply harness.Object
		tr.insist(func(ctx context.Context) (err error) {
			reply, err = tr.nodes[tr.anyNode()].call(ctx, refreshRequest(in.refresh), http.StatusBadRequest)
			return err
		})
		in.refresh = reply.Text("refresh_token")
		if line.Refused = in.refresh == ""; !line.Refused {
			line.Acknowledged++
			tr.refreshed.Add(1)
		}
		rest()
	}
}

// awaitProgress waits for some more of everything, and for a total of revocations unless overdue says that time is up.
func (tr *traffic) awaitProgress(total int, overdue func() bool) {
	revoked, charged, refreshed := tr.revoked.Load(), tr.charged.Load(), tr.refreshed.Load()
	await(tr.t, "the callers to get on", func() bool {
		return tr.revoked.Load() >= revoked+int64(len(everyKind)) && tr.charged.Load() > charged && tr.refreshed.Load() > refreshed &&
			(tr.revoked.Load() >= int64(total) || overdue())
	})
}

// readEndings completes the history.
func (tr *traffic) readEndings() {
	var readers errgroup.Group
	readers.SetLimit(size(8, 128))
	for _, read := range tr.endings {
		readers.Go(func() error {
			if !tr.insist(func(context.Context) error { return read() }) {
				return errors.New("the fleet does not answer after the run")
			}
			return nil
		})
	}
	require.NoError(tr.t, readers.Wait())
}
