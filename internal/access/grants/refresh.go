package grants

import (
	"context"
	"slices"

	"github.com/tollgate-id/tollgate/internal/platform/clock"
	"github.com/tollgate-id/tollgate/internal/platform/docstore"
	"github.com/tollgate-id/tollgate/storage"
)

// maxRotations bounds the grace windows that one grant remembers.
const maxRotations = 32

// Successor returns the generation that answers a refresh with ref.
func Successor(grant *storage.Grant, ref Ref) int { return max(ref.Generation+1, grant.Generation) }

// Present refuses a refresh token that may not be used now. One that is
// presented after its grace window has been copied, and ends its grant.
func (g *Grants) Present(ctx context.Context, grant *storage.Grant, ref Ref) error {
	return g.settle(ctx, grant.ID, g.check(grant, ref))
}

// Usable reports whether Present would accept a refresh token, and ends nothing.
func (g *Grants) Usable(grant *storage.Grant, ref Ref) bool { return g.check(grant, ref) == nil }

func (g *Grants) check(grant *storage.Grant, ref Ref) error {
	inGrace := slices.ContainsFunc(grant.Rotations, func(rotation storage.Rotation) bool {
		return rotation.Generation == ref.Generation && g.inGrace(rotation)
	})
	switch {
	case grant.Revoked != nil:
		return Revoked(grant.Revoked.Reason)
	case ref.Generation > grant.Generation: // the store has been restored from a backup
		return Invalid()
	case ref.Generation < grant.Generation && !inGrace:
		return replayError{storage.ReasonRefreshReuse}
	case ref.Generation < grant.EndedBefore && (!ref.Replacing || ref.Generation != grant.Generation-1):
		return Revoked(storage.ReasonRefresh)
	case !g.Now().Before(grant.RefreshUntil):
		return Expired()
	}
	return nil
}

// inGrace is never true without a grace window, even if another node's clock is ahead.
func (g *Grants) inGrace(rotation storage.Rotation) bool {
	return g.Grace > 0 && g.Now().Before(rotation.At.Add(g.Grace))
}

// Rotate replaces a refresh token with its Successor. Access tokens issued so far stay good.
// read is the grant as the caller found it.
func (g *Grants) Rotate(ctx context.Context, read *storage.Grant, ref Ref, expiry Expiry) error {
	err := g.Store.ReviseLazily(ctx, read, func(grant *storage.Grant) error { return g.rotate(grant, ref, expiry) })
	return g.settle(ctx, ref.GrantID, err)
}

// Replace is Rotate that also ends the refresh token, and every access token issued so far, at once.
func (g *Grants) Replace(ctx context.Context, ref Ref, expiry Expiry) error {
	_, err := g.Store.Update(ctx, ref.GrantID, func(grant *storage.Grant) error {
		if err := g.rotate(grant, ref, expiry); err != nil {
			return err
		}
		grant.EndedBefore = max(grant.EndedBefore, ref.Generation+1)
		return nil
	})
	return g.settle(ctx, ref.GrantID, err)
}

// Renew keeps the grant for one more access token. The refresh token and its expiry stay.
func (g *Grants) Renew(ctx context.Context, ref Ref, expiry Expiry) error {
	_, err := g.Store.UpdateLazily(ctx, ref.GrantID, func(grant *storage.Grant) error {
		if err := g.check(grant, ref); err != nil {
			return err
		}
		if !grant.ExpiresAt.Before(expiry.Access) {
			return docstore.ErrUnchanged
		}
		grant.ExpiresAt = expiry.Access
		return nil
	})
	return g.settle(ctx, ref.GrantID, err)
}

func (g *Grants) rotate(grant *storage.Grant, ref Ref, expiry Expiry) error {
	if err := g.check(grant, ref); err != nil {
		return err
	}
	if ref.Generation == grant.Generation {
		recent := slices.DeleteFunc(slices.Clone(grant.Rotations), func(rotation storage.Rotation) bool { return !g.inGrace(rotation) })
		recent = append(recent, storage.Rotation{Generation: ref.Generation, At: g.Now()})
		grant.Rotations = recent[max(0, len(recent)-maxRotations):]
		grant.Generation++
		grant.RefreshUntil = expiry.Refresh
	}
	grant.ExpiresAt = clock.Later(grant.ExpiresAt, expiry.Last())
	return nil
}

// BoundKey returns the DPoP key to which a refresh token is bound, or "".
func BoundKey(grant *storage.Grant, ref Ref) string {
	if ref.Generation < grant.BoundFrom {
		return ""
	}
	return grant.KeyThumbprint
}

// BindFrom binds a refresh token and its successors to a DPoP key. Earlier ones
// stay unbound, so that if a thief did this, their owner's next refresh still ends the grant.
func (g *Grants) BindFrom(ctx context.Context, ref Ref, keyThumbprint string) error {
	_, err := g.Store.UpdateLazily(ctx, ref.GrantID, func(grant *storage.Grant) error {
		if grant.KeyThumbprint != "" {
			return docstore.ErrUnchanged
		}
		grant.KeyThumbprint, grant.BoundFrom = keyThumbprint, ref.Generation
		return nil
	})
	return g.settle(ctx, ref.GrantID, err)
}
