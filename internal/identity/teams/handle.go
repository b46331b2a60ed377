package teams

import (
	"cmp"
	"context"
	"strings"

	"github.com/tollgate-id/tollgate/internal/access/guard"
	"github.com/tollgate-id/tollgate/internal/access/tokens"
	"github.com/tollgate-id/tollgate/internal/platform/audit"
	"github.com/tollgate-id/tollgate/internal/platform/docstore"
	"github.com/tollgate-id/tollgate/internal/platform/mailbox"
	"github.com/tollgate-id/tollgate/internal/platform/paging"
	"github.com/tollgate-id/tollgate/internal/platform/problem"
	"github.com/tollgate-id/tollgate/storage"
)

// Handle is one team in the hands of a member or of an operator, who may do all that an owner may.
type Handle struct {
	teams *Teams
	team  *storage.Team
	actor storage.Actor
	// caller acts for the team, and is nil for an operator.
	caller *guard.Caller
	// permitDanger guards what gives lasting access, or cannot be undone.
	permitDanger func(context.Context) error
}

// Open returns one of the caller's teams.
func (t *Teams) Open(ctx context.Context, caller *guard.Caller, teamID string) (*Handle, error) {
	acting, err := caller.ForTeam(ctx, teamID)
	if err != nil {
		return nil, err
	}
	return &Handle{teams: t, team: acting.Team, actor: acting.Actor(), caller: acting, permitDanger: func(ctx context.Context) error {
		return acting.Require(ctx, guard.Owner().Recently())
	}}, nil
}

// Operate is Open for an operator who has met the guard.
func (t *Teams) Operate(team *storage.Team, actor storage.Actor, permitDanger func(context.Context) error) *Handle {
	return &Handle{teams: t, team: team, actor: actor, permitDanger: permitDanger}
}

// ID is the team's.
func (h *Handle) ID() string { return h.team.ID }

// Caller is the member acting for the team, whom the operations on an account's plan, keys and apps take. It is nil for an operator.
func (h *Handle) Caller() *guard.Caller { return h.caller }

func (h *Handle) viewer() *storage.Member {
	if h.caller == nil {
		return nil
	}
	return h.caller.Member
}

func (h *Handle) require(ctx context.Context, role storage.TeamRole) error {
	if h.caller == nil {
		return nil
	}
	return h.caller.Require(ctx, guard.Owner().As(role))
}

// requireDanger is require for a change that needs a recent sign-in too.
func (h *Handle) requireDanger(ctx context.Context, role storage.TeamRole) error {
	if err := h.require(ctx, role); err != nil {
		return err
	}
	return h.permitDanger(ctx)
}

// change runs work under the team's lock, with the holder as they are by then. No role is needed if role is empty.
func (h *Handle) change(ctx context.Context, role storage.TeamRole, work func(context.Context, *Handle) error) error {
	if role != "" { // before the lock, which a lower role must not be able to tie up
		if err := h.require(ctx, role); err != nil {
			return err
		}
	}
	return h.teams.locked(ctx, h.team.ID, func(ctx context.Context, team *storage.Team) error {
		now := *h
		if now.team = team; h.caller != nil {
			member, err := h.teams.member(ctx, team.ID, h.caller.User.ID)
			if problem.IsRefusal(err) {
				return tokens.NoSuchTeam()
			}
			if err != nil {
				return err
			}
			now.caller = new(*h.caller)
			now.caller.Membership = storage.Membership{Team: team, Member: member}
		}
		if role != "" {
			if err := now.require(ctx, role); err != nil {
				return err
			}
		}
		return work(ctx, &now)
	})
}

func (h *Handle) record(ctx context.Context, eventType, detail string) {
	h.teams.deps.Audit.Record(ctx, audit.Event{Type: eventType, Actor: h.actor, UserID: h.team.ID, Detail: detail})
}

// Describe returns the team, with the number of its members.
func (h *Handle) Describe(ctx context.Context) (shown Team, err error) {
	shown = Describe(h.team, h.viewer())
	shown.Members, err = h.teams.store.Size(ctx, h.team.ID)
	return shown, err
}

// Change names what to change of a team. The json tags are the API's fields.
type Change struct {
	Name         *string `json:"name"`
	BillingEmail *string `json:"billingEmail"`
}

// Edit applies a change, which is for owners.
func (h *Handle) Edit(ctx context.Context, change Change) error {
	return h.update(ctx, func(team *storage.Team) (events []audit.Event, err error) {
		name, email := team.Name, team.BillingEmail
		if change.Name != nil {
			name, err = normalizeName(*change.Name)
		}
		if err == nil && change.BillingEmail != nil && *change.BillingEmail != email {
			if email, err = mailbox.Parse(*change.BillingEmail); err != nil {
				refusal := *problem.From(err)
				refusal.Field = "billingEmail"
				err = &refusal
			}
		}
		if name != team.Name {
			events = append(events, audit.Event{Type: "team.renamed", Detail: name})
		}
		if email != team.BillingEmail {
			events = append(events, audit.Event{Type: "team.billing_email_changed", Detail: email})
		}
		team.Name, team.NameKey, team.BillingEmail = name, strings.ToLower(name), email
		return events, err
	})
}

// SetMetadata replaces the seller's own data on the team. Only an operator may.
func (h *Handle) SetMetadata(ctx context.Context, metadata storage.JSONText) error {
	if err := cmp.Or(h.requireOperator(), storage.CheckMetadata("metadata", metadata)); err != nil {
		return err
	}
	return h.update(ctx, func(team *storage.Team) ([]audit.Event, error) {
		if team.SellerData == metadata {
			return nil, nil
		}
		team.SellerData = metadata
		return []audit.Event{{Type: "team.metadata_changed"}}, nil
	})
}

// SetDisabled stops the team's keys and apps, and ends all tokens for it for good; or lets it back in. Only an operator may.
func (h *Handle) SetDisabled(ctx context.Context, disabled bool) error {
	if err := h.requireOperator(); err != nil {
		return err
	}
	err := h.update(ctx, func(team *storage.Team) ([]audit.Event, error) {
		if team.Disabled == disabled {
			return nil, nil
		}
		if team.Disabled = disabled; !disabled {
			return []audit.Event{{Type: "team.enabled"}}, nil
		}
		team.Epoch = newEpoch()
		return []audit.Event{{Type: "team.disabled"}}, nil
	})
	if err != nil || !disabled {
		return err
	}
	return h.teams.deps.Holdings.Disable(ctx, h.team.ID)
}

func (h *Handle) requireOperator() error {
	if h.caller != nil {
		return problem.Forbidden("Only the server's admins may do this.")
	}
	return nil
}

// update stores what edit makes of the team, if it names any events, and audits those.
func (h *Handle) update(ctx context.Context, edit func(*storage.Team) ([]audit.Event, error)) error {
	return h.change(ctx, storage.TeamOwner, func(ctx context.Context, now *Handle) error {
		var events []audit.Event
		team, err := h.teams.store.Update(ctx, now.team.ID, func(team *storage.Team) (err error) {
			if events, err = edit(team); err == nil && len(events) == 0 {
				return docstore.ErrUnchanged
			}
			return err
		})
		if err != nil {
			return err
		}
		for _, event := range events {
			h.record(ctx, event.Type, event.Detail)
		}
		h.team = team
		return nil
	})
}

// Activity returns a page of what has happened to the team, the latest first. It is for owners.
func (h *Handle) Activity(ctx context.Context, page paging.Paging) (paging.List[audit.Entry], error) {
	log := h.teams.deps.Store.Audit
	query, err := page.Apply(docstore.Query{Index: log.ByUser, Equal: []string{h.team.ID}, Descending: true})
	if err = cmp.Or(h.require(ctx, storage.TeamOwner), err); err != nil {
		return paging.List[audit.Entry]{}, err
	}
	found, err := log.List(ctx, query)
	return paging.ListOf(found, audit.OwnEntryOf), err
}

// Export returns everything kept about the team. It is for owners.
func (h *Handle) Export(ctx context.Context) (map[string]any, error) {
	if err := h.requireDanger(ctx, storage.TeamOwner); err != nil {
		return nil, err
	}
	export, err := h.teams.deps.Holdings.Export(ctx, h.team.ID)
	if err != nil {
		return nil, err
	}
	members, membersErr := h.allMembers(ctx)
	invitations, invitationsErr := h.Invitations(ctx)
	if err := cmp.Or(membersErr, invitationsErr); err != nil {
		return nil, err
	}
	export["team"], export["members"], export["invitations"] = Describe(h.team, h.viewer()), members, invitations
	h.record(ctx, "team.exported", "")
	return export, nil
}
