package billing

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/tollgate-id/tollgate/billing/internal/usage"
	"github.com/tollgate-id/tollgate/internal/platform/docstore"
	"github.com/tollgate-id/tollgate/internal/platform/labels"
	"github.com/tollgate-id/tollgate/internal/platform/mail"
	"github.com/tollgate-id/tollgate/internal/platform/webhooks"
	"github.com/tollgate-id/tollgate/internal/platform/words"
	"github.com/tollgate-id/tollgate/storage"
)

// tell passes the ledger's news on to the seller's systems and, for a threshold, to the customer. It bears a repeat.
func (s *Service) tell(ctx context.Context, accountID string, news storage.UsageNews) error {
	if news.Percent == 0 {
		added := webhooks.CreditsAdded{AccountID: accountID, Meter: news.Meter, Amount: news.Amount, ExpiresAt: news.ExpiresAt}
		return s.webhooks.Emit(ctx, webhooks.Event{ID: news.ID, Type: storage.EventCreditsAdded, At: news.At, Data: added})
	}
	account, err := s.Store.Accounts.Cached(ctx, accountID)
	var standing *Standing
	if err == nil {
		standing, err = s.Standing(ctx, accountID, true)
	}
	if errors.Is(err, docstore.ErrNotFound) {
		return nil
	}
	if err != nil {
		return err
	}
	reached := webhooks.UsageThreshold{AccountID: accountID, Meter: news.Meter, Percent: int(news.Percent), Used: news.Amount, Limit: news.Limit}
	if err := s.webhooks.Emit(ctx, webhooks.Event{ID: news.ID, Type: storage.EventUsageThreshold, At: news.At, Data: reached}); err != nil {
		return err
	}
	if account.Disabled {
		return nil
	}
	in, err := s.languageOf(ctx, account.SponsorID)
	if err != nil {
		return err
	}
	named, err := s.Plans.Labels(ctx)
	if err != nil {
		return err
	}
	meter := named.Meter(news.Meter)
	paragraphs := []words.Text{quotaUsed(standing, news, meter), afterQuota(standing, news, meter)}
	if storage.IsTeamID(accountID) {
		paragraphs = slices.Insert(paragraphs, 0, words.T("This is about your team “{team}”.", "team", account.Name))
	}
	message := mail.Write(in, account.Email, words.T("You have used {percent}% of your quota of {meter}", "percent", int(news.Percent), "meter", meter.Name()), paragraphs...)
	message.Action = &mail.Link{Text: in.T("See your usage"), URL: s.mailer.URL(PageOf(accountID))}
	return s.mailer.SendOnce(ctx, news.ID, message)
}

// languageOf takes an account's sponsor, as a team has no language of its own.
func (s *Service) languageOf(ctx context.Context, userID string) (*words.Language, error) {
	user, err := s.Store.Users.Get(ctx, userID)
	if errors.Is(err, docstore.ErrNotFound) {
		return s.mailer.Languages.Choose(), nil
	}
	if err != nil {
		return nil, fmt.Errorf("read a mail's recipient: %w", err)
	}
	return s.mailer.Languages.Choose(user.Locale), nil
}

func quotaUsed(standing *Standing, news storage.UsageNews, meter labels.Meter) words.Text {
	used := words.T("You have used {used} of the {quota} that your plan includes. // quota is, for example, “10 hours of transcription”", "used", meter.Roughly(news.Amount), "quota", meter.Of(news.Limit))
	if renews := standing.QuotaRenewsAt(); !renews.IsZero() {
		return words.Join(used, words.T("Your quota starts again on {date}.", "date", words.LongDate(renews)))
	}
	return used
}

func afterQuota(standing *Standing, news storage.UsageNews, meter labels.Meter) words.Text {
	credits, _ := standing.Credits.Get(news.Meter)
	billed := standing.Overage.Get(news.Meter) != nil
	var soon, now, then words.Text
	switch {
	case credits > 0:
		soon = words.T("Once it is used up, calls use your {count} credit.|Once it is used up, calls use your {count} credits.", "count", credits)
		now = words.T("From now on, calls use your {count} credit.|From now on, calls use your {count} credits.", "count", credits)
		if left := meter.Roughly(credits); meter.HasUnit() {
			soon = words.T("Once it is used up, calls use your credits: {amount}.", "amount", left)
			now = words.T("From now on, calls use your credits: {amount}.", "amount", left)
		}
		if billed {
			then = words.T("After those they are billed as overage, up to any cap.")
		}
	case billed:
		soon = words.T("Once it is used up, calls are billed as overage, up to any cap. You can set one of your own.")
		now = words.T("From now on, calls are billed as overage, up to any cap. You can set one of your own.")
	default:
		soon, now = words.T("Once it is used up, calls that need it are refused."), words.T("From now on, calls that need it are refused.")
	}
	if news.Percent == usage.NearLimit {
		return words.Join(soon, then)
	}
	return words.Join(now, then)
}

// QuotaRenewsAt is zero if the plan ends first, or if the time is not known yet.
func (s *Standing) QuotaRenewsAt() time.Time {
	if end := s.Period.End; end != 0 && (s.Renews || s.EndsAt == 0 || end < s.EndsAt) {
		return time.Unix(end, 0)
	}
	return time.Time{}
}
