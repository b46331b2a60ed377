package users

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/tollgate-id/tollgate/internal/platform/words"
)

// Holding is what one feature keeps about a user.
type Holding struct {
	// Name is its key in the export.
	Name string
	// Export, if set, returns a value that encodes to JSON and holds no secret.
	Export func(ctx context.Context, userID string) (any, error)
	// Disable, if set, ends whatever of it must not come back when a disabled user is enabled again.
	Disable func(ctx context.Context, userID string) error
	// Erase, if set, removes it. For a deleted user it runs from the queue, again and
	// again until it succeeds, so it may call other services and must bear a repeat.
	Erase func(ctx context.Context, userID string) error
	// Lasting, if set, names in words what of it still gives access after a new password.
	Lasting func(ctx context.Context, userID string) ([]words.Text, error)
	// OfHolder marks what else goes when the account changes hands, besides what is Lasting.
	OfHolder bool
	// OfAccount marks what a team has too. Its functions then take the team's ID.
	OfAccount bool
	// AroundDeletion, if set, may refuse a user's deletion. Otherwise it calls mark, from which there is no way back.
	AroundDeletion func(ctx context.Context, userID string, mark func() error) error
}

// Holdings is what all the features keep.
type Holdings []Holding

// OfAccounts returns those that a team has too.
func (h Holdings) OfAccounts() Holdings {
	return slices.DeleteFunc(slices.Clone(h), func(holding Holding) bool { return !holding.OfAccount })
}

// Export returns all that is kept, by holding.
func (h Holdings) Export(ctx context.Context, id string) (map[string]any, error) {
	export := map[string]any{}
	for _, holding := range h {
		if holding.Export == nil {
			continue
		}
		var err error
		if export[holding.Name], err = holding.Export(ctx, id); err != nil {
			return nil, fmt.Errorf("export %s: %w", holding.Name, err)
		}
	}
	return export, nil
}

// Disable ends whatever must not come back.
func (h Holdings) Disable(ctx context.Context, id string) error {
	for _, holding := range h {
		if holding.Disable == nil {
			continue
		}
		if err := holding.Disable(ctx, id); err != nil {
			return err
		}
	}
	return nil
}

// Erase removes all that is kept.
func (h Holdings) Erase(ctx context.Context, id string) error {
	return h.erase(ctx, id, func(Holding) bool { return true })
}

func (h Holdings) aroundDeletion(ctx context.Context, userID string, mark func() error) error {
	for _, holding := range h {
		if inner := mark; holding.AroundDeletion != nil {
			mark = func() error { return holding.AroundDeletion(ctx, userID, inner) }
		}
	}
	return mark()
}

// Lasting names all that still gives access after a new password. It is never nil.
func (h Holdings) Lasting(ctx context.Context, userID string) ([]words.Text, error) {
	all := []words.Text{}
	for _, holding := range h {
		if holding.Lasting == nil {
			continue
		}
		names, err := holding.Lasting(ctx, userID)
		if err != nil {
			return nil, fmt.Errorf("list %s: %w", holding.Name, err)
		}
		all = append(all, names...)
	}
	return all, nil
}

// EraseLasting removes all that Lasting names.
func (h Holdings) EraseLasting(ctx context.Context, userID string) error {
	return h.erase(ctx, userID, func(holding Holding) bool { return holding.Lasting != nil })
}

// Evict removes all that the account's holder so far has put into it. What has been paid for stays.
func (h Holdings) Evict(ctx context.Context, userID string) error {
	return h.erase(ctx, userID, func(holding Holding) bool { return holding.Lasting != nil || holding.OfHolder })
}

// erase goes on past a failure, so that one service's outage holds up no other's part.
func (h Holdings) erase(ctx context.Context, userID string, chosen func(Holding) bool) error {
	var failures []error
	for _, holding := range h {
		if holding.Erase == nil || !chosen(holding) {
			continue
		}
		if err := holding.Erase(ctx, userID); err != nil {
			failures = append(failures, fmt.Errorf("erase %s: %w", holding.Name, err))
		}
	}
	return errors.Join(failures...)
}
