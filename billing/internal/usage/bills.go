package usage

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"time"

	"github.com/tollgate-id/tollgate/billing/internal/plans"
	"github.com/tollgate-id/tollgate/internal/platform/clock"
	"github.com/tollgate-id/tollgate/internal/platform/docstore"
	"github.com/tollgate-id/tollgate/internal/platform/problem"
	"github.com/tollgate-id/tollgate/internal/platform/queue"
	"github.com/tollgate-id/tollgate/storage"
)

// BillJobKind is the queue's name for sending overage.
const BillJobKind = "stripe-overage"

// gatherFor is how long a bill takes in units before it is sent.
const gatherFor = 5 * time.Second

// sameLane reports whether Stripe adds two bills up. Those of one lane are sent in turn.
func sameLane(a, b storage.Bill) bool {
	return a.CustomerID == b.CustomerID && a.StripeMeter == b.StripeMeter
}

func sameMinute(a, b storage.Bill) bool { return a.At.Unix()/60 == b.At.Unix()/60 }

// bill adds overage to the open bill, or to a new one, and returns its ID.
func (b *book) bill(allowance *Allowance, meter string, amount int64) string {
	period := b.period(allowance.OveragePeriod)
	period.Billed = plus(period.Billed, meter, amount)
	next := storage.Bill{
		CustomerID: allowance.CustomerID, StripeMeter: allowance.Overage.Get(meter).StripeMeter, Meter: meter, Period: allowance.OveragePeriod,
		Amount: amount, At: b.now.UTC().Truncate(time.Second),
	}
	for i, bill := range b.Bills {
		if !sameLane(bill, next) {
			continue
		}
		if bill.ClosedAt.IsZero() && bill.Meter == meter && bill.Period == next.Period {
			b.Bills[i].Amount += amount
			return bill.ID
		}
		next.At = clock.Later(next.At, bill.At) // another node's clock may be ahead
	}
	next.ID = storage.NewID()
	b.Bills, b.newBills = append(b.Bills, next), append(b.newBills, next.ID)
	return next.ID
}

// unbill takes overage out of its bill, and reports whether that was still open.
func (b *book) unbill(id string, amount int64) bool {
	i := indexOfBill(b.Bills, id)
	if i < 0 || !b.Bills[i].ClosedAt.IsZero() {
		return false
	}
	bill := b.Bills[i]
	if b.Bills[i].Amount -= amount; b.Bills[i].Amount == 0 {
		b.Bills = slices.Delete(b.Bills, i, i+1)
	}
	period := b.period(bill.Period)
	period.Billed = plus(period.Billed, bill.Meter, -amount)
	return true
}

func indexOfBill(bills []storage.Bill, id string) int {
	return slices.IndexFunc(bills, func(bill storage.Bill) bool { return bill.ID == id })
}

// dropSentBills keeps one for as long as another could share its minute.
func (b *book) dropSentBills() {
	if slices.ContainsFunc(b.Bills, func(bill storage.Bill) bool { return bill.ClosedAt.IsZero() }) {
		return
	}
	b.Bills = slices.DeleteFunc(b.Bills, func(bill storage.Bill) bool { return bill.Sent && b.now.Sub(bill.At) > 5*time.Minute })
}

// SendBills hands Stripe all of an account's overage now.
func (l *Ledger) SendBills(ctx context.Context, accountID string) error {
	record, err := l.read(ctx, accountID)
	if err != nil {
		return err
	}
	for _, bill := range record.Bills {
		_, failure := l.sendBill(ctx, errand{AccountID: accountID, ID: bill.ID})
		err = errors.Join(err, failure)
	}
	return err
}

// sendBill sends a bill, after those before it in its lane. One that Stripe will never take is dropped, and named in the error.
func (l *Ledger) sendBill(ctx context.Context, job errand) (found bool, err error) {
	var lost error
	for {
		var due storage.Bill
		if err := l.edit(ctx, job.AccountID, func(b *book) (err error) {
			due, err = b.closeNext(job.ID)
			return err
		}); err != nil {
			return found, err
		}
		if due.ID == "" {
			return found, lost
		}
		found = true
		refusal := l.deps.Bill(ctx, due)
		if errors.Is(refusal, queue.ErrPermanent) {
			lost = errors.Join(lost, fmt.Errorf("%d of %s were not billed to %s: %w", due.Amount, due.Meter, due.CustomerID, refusal))
		} else if refusal != nil {
			return true, refusal
		}
		if err := l.edit(ctx, job.AccountID, func(b *book) error { return b.noteSent(due, refusal == nil) }); err != nil || due.ID == job.ID {
			return true, errors.Join(err, lost)
		}
	}
}

// closeNext returns the first bill that is still to be sent in the lane of id, or none if that one has been.
func (b *book) closeNext(id string) (storage.Bill, error) {
	last := indexOfBill(b.Bills, id)
	if last < 0 || b.Bills[last].Sent {
		return storage.Bill{}, docstore.ErrUnchanged
	}
	next := &b.Bills[slices.IndexFunc(b.Bills, func(bill storage.Bill) bool { return !bill.Sent && sameLane(bill, b.Bills[last]) })]
	if !next.ClosedAt.IsZero() {
		return *next, docstore.ErrUnchanged
	}
	for _, sent := range b.Bills {
		if sent.Sent && sameLane(sent, *next) && sameMinute(sent, *next) {
			next.Earlier = sent.Earlier + sent.Amount
		}
	}
	next.ClosedAt = b.now.UTC()
	return *next, nil
}

// noteSent keeps a bill that Stripe has taken, in place of the one before it.
func (b *book) noteSent(due storage.Bill, taken bool) error {
	i := indexOfBill(b.Bills, due.ID)
	if i < 0 || b.Bills[i].Sent {
		return docstore.ErrUnchanged
	}
	if !taken {
		b.Bills = slices.Delete(b.Bills, i, i+1)
		return nil
	}
	b.Bills[i].Sent = true
	b.Bills = slices.DeleteFunc(b.Bills, func(bill storage.Bill) bool { return bill.Sent && bill.ID != due.ID && sameLane(bill, due) })
	return nil
}

// SetCap sets the account's own limit on a meter's overage in each period, or with nil removes it.
func (l *Ledger) SetCap(ctx context.Context, accountID string, terms storage.Overage, ceiling *int64) error {
	most := int64(plans.MaxAmount)
	if terms.Limit != nil {
		most = *terms.Limit
	}
	if ceiling != nil && (*ceiling < 0 || *ceiling > most) {
		return problem.Unfit("cap", "The cap must be a whole number between 0 and {most}.", "most", strconv.FormatInt(most, 10))
	}
	err := l.edit(ctx, accountID, func(b *book) error {
		if b.Caps = slices.DeleteFunc(slices.Clone(b.Caps), func(own storage.Amount) bool { return own.Meter == terms.Meter }); ceiling != nil {
			b.Caps = b.Caps.With(terms.Meter, *ceiling)
		}
		return nil
	})
	return errors.Join(err, l.deps.Store.Usage.Settle(ctx, accountID))
}
