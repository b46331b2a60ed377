package teams

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"time"

	"github.com/tollgate-id/tollgate/internal/access/tokens"
	"github.com/tollgate-id/tollgate/internal/platform/config"
	"github.com/tollgate-id/tollgate/internal/platform/docstore"
	"github.com/tollgate-id/tollgate/internal/platform/mail"
	"github.com/tollgate-id/tollgate/internal/platform/mailbox"
	"github.com/tollgate-id/tollgate/internal/platform/problem"
	"github.com/tollgate-id/tollgate/internal/platform/ratelimit"
	"github.com/tollgate-id/tollgate/internal/platform/words"
	"github.com/tollgate-id/tollgate/keys"
	"github.com/tollgate-id/tollgate/storage"
)

// InvitationPath is the page that an invitation's link opens, with the parameter "token".
const InvitationPath = "/invitation"

// Problem codes of invitations.
const (
	CodeInvalidInvitation = "INVALID_INVITATION"
	CodeWrongEmail        = "WRONG_EMAIL"
)

const (
	invitationTTL = 7 * config.Day
	// maxInvitations is how many a team can have open.
	maxInvitations = 1000
)

// Invitation is an open invitation as the team sees it.
type Invitation struct {
	ID    string           `json:"id"`
	Email string           `json:"email"`
	Role  storage.TeamRole `json:"role"`
	// InvitedBy is a member's ID, and empty for an operator.
	InvitedBy string    `json:"invitedBy,omitempty"`
	CreatedAt time.Time `json:"createdAt"`
	ExpiresAt time.Time `json:"expiresAt"`
}

func describeInvitation(stored *storage.Invitation) Invitation {
	return Invitation{ID: stored.ID, Email: stored.Email, Role: stored.Role, InvitedBy: stored.InvitedBy, CreatedAt: stored.CreatedAt, ExpiresAt: stored.ExpiresAt}
}

// NewInvitation is whom to invite. The json tags are the API's fields.
type NewInvitation struct {
	Email string `json:"email"`
	// Role is member if empty.
	Role storage.TeamRole `json:"role"`
}

// Invite mails an address a link with which to join, in place of any earlier one.
func (h *Handle) Invite(ctx context.Context, input NewInvitation) (shown Invitation, err error) {
	err = h.change(ctx, storage.TeamAdmin, func(ctx context.Context, h *Handle) error {
		t, role := h.teams, cmp.Or(input.Role, storage.TeamMember)
		email, err := mailbox.Parse(input.Email)
		if err = cmp.Or(tokens.RequireTeams(t.deps.Settings), h.mayGive(ctx, role), err); err != nil {
			return err
		}
		token, now := keys.NewSecret(), t.deps.Now()
		invitation := &storage.Invitation{
			Meta:   docstore.Meta{ID: t.deps.Secrets.Text(token), ExpiresAt: now.Add(invitationTTL)},
			TeamID: h.team.ID, Email: email, EmailKey: mailbox.Key(email), Role: role, CreatedAt: now,
		}
		if inviter := h.viewer(); inviter != nil {
			invitation.InvitedBy, invitation.InviterEpoch = inviter.UserID, inviter.Epoch
		}
		if err := h.makeWayFor(ctx, invitation); err != nil {
			return err
		}
		if err := t.store.Invitations.Insert(ctx, invitation); err != nil {
			return fmt.Errorf("store an invitation: %w", err)
		}
		if err := t.deps.Mailer.Send(ctx, h.invitationMail(ctx, invitation, token)); err != nil {
			return err
		}
		h.record(ctx, "team.invited", email+" as "+string(role))
		shown = describeInvitation(invitation)
		return nil
	})
	return shown, err
}

// makeWayFor applies the limits, and withdraws the mailbox's earlier invitation.
func (h *Handle) makeWayFor(ctx context.Context, invitation *storage.Invitation) error {
	t, stored := h.teams, h.teams.store.Invitations
	user, err := t.deps.Store.Users.WithEmail(ctx, invitation.Email)
	if err == nil {
		err = t.requireOutsider(ctx, h.team.ID, user.ID)
	}
	if err != nil && !errors.Is(err, docstore.ErrNotFound) {
		return err
	}
	earlier, err := stored.All(ctx, stored.ByTeam.Where(h.team.ID, invitation.EmailKey))
	if err != nil {
		return fmt.Errorf("list invitations: %w", err)
	}
	for _, old := range earlier {
		if err := h.require(ctx, old.Role); err != nil {
			return err
		}
	}
	if err := h.requireInvitationRoom(ctx, len(earlier)); err != nil {
		return err
	}
	// The mail carries the inviter's words under the seller's name.
	if h.caller != nil {
		if err := t.deps.Limiter.Take(ctx, ratelimit.Rule{Name: "team-invite", Limit: maxInvitations, Window: config.Day}, h.caller.User.ID); err != nil {
			return err
		}
		if err := t.deps.Limiter.Take(ctx, ratelimit.Rule{Name: "team-invitee", Limit: 10, Window: time.Hour}, h.caller.User.ID+" "+invitation.EmailKey); err != nil {
			return err
		}
	}
	return t.dropInvitations(ctx, h.team.ID, invitation.Email)
}

// WithdrawAll ends those of all teams.
func (t *Teams) WithdrawAll(ctx context.Context) error {
	return deleteAll(ctx, t.store.Invitations.Collection, docstore.Query{})
}

func (t *Teams) dropInvitations(ctx context.Context, teamID, email string) error {
	return deleteAll(ctx, t.store.Invitations.Collection, t.store.Invitations.ByTeam.Where(teamID, mailbox.Key(email)))
}

func (h *Handle) requireInvitationRoom(ctx context.Context, replaced int) error {
	stored := h.teams.store.Invitations
	count, err := stored.Count(ctx, stored.ByTeam.Where(h.team.ID))
	if err != nil || int(count)-replaced < maxInvitations {
		return err
	}
	open, err := h.Invitations(ctx) // which leaves out those that no longer stand
	if err == nil && len(open)-replaced >= maxInvitations {
		return problem.New(http.StatusConflict, "TOO_MANY_INVITATIONS", "A team can have at most {most} open invitations. Withdraw some first.", "most", maxInvitations)
	}
	return err
}

// invitationMail keeps the team's name out of the subject, where it could pose as the seller's own words.
func (h *Handle) invitationMail(ctx context.Context, invitation *storage.Invitation, token string) mail.Message {
	deps, inviter, page := h.teams.deps, words.T("An administrator"), h.teams.deps.Mailer.URL(InvitationPath)
	var own, inviters string
	if h.caller != nil {
		inviter, inviters = words.Verbatim(h.caller.User.Email).Or(words.T("A member")), deps.Mailer.Languages.Wanted(ctx, h.caller.User.Locale)
		if h.caller.Client != nil {
			page = cmp.Or(deps.FrontEnd, page)
		}
	}
	if invited, err := deps.Store.Users.WithEmail(ctx, invitation.Email); err == nil {
		own = invited.Locale
	}
	in := deps.Mailer.Languages.Choose(own, inviters) // the best guess for a stranger is their colleague's language
	message := mail.Write(in, invitation.Email, words.T("You are invited to a team on {site}", "site", deps.SiteName),
		words.T("{inviter} has invited you to join the team “{team}” on {site}, with the role {role}.",
			"inviter", inviter, "team", h.team.Name, "site", deps.SiteName, "role", invitation.Role.Word()),
		words.Join(mail.WorksUntil(invitation.ExpiresAt), words.T("If you did not expect it, there is nothing to do.")))
	message.Action = &mail.Link{Text: in.T("See the invitation"), URL: page + "?token=" + token}
	return message
}

// Invitations returns those that are open, by address. It is never nil.
func (h *Handle) Invitations(ctx context.Context) ([]Invitation, error) {
	if err := h.require(ctx, storage.TeamAdmin); err != nil {
		return nil, err
	}
	open, stored := []Invitation{}, h.teams.store.Invitations
	for invitation, err := range stored.Each(ctx, stored.ByTeam.Where(h.team.ID)) {
		if err == nil {
			err = h.teams.requireInviter(ctx, invitation)
		}
		if err == nil {
			open = append(open, describeInvitation(invitation))
		} else if !problem.IsRefusal(err) {
			return nil, err
		}
	}
	return open, nil
}

// Withdraw ends an invitation to a role that is not above the holder's.
func (h *Handle) Withdraw(ctx context.Context, id string) error {
	return h.change(ctx, storage.TeamAdmin, func(ctx context.Context, h *Handle) error {
		taken, err := h.teams.store.Invitations.TakeIf(ctx, id, func(invitation *storage.Invitation) error {
			if invitation.TeamID != h.team.ID {
				return docstore.ErrNotFound
			}
			return h.require(ctx, invitation.Role)
		})
		if errors.Is(err, docstore.ErrNotFound) {
			return problem.NotFound("There is no such invitation.")
		}
		if err == nil {
			h.record(ctx, "team.invitation_withdrawn", taken.Email)
		}
		return err
	})
}

func invalidInvitation() error {
	return &problem.Problem{Status: http.StatusBadRequest, Code: CodeInvalidInvitation, Field: "token", Message: "This invitation has expired, been used or been withdrawn. Ask the team for a new one."}
}

// requireInviter refuses an invitation that its sender could not send today.
func (t *Teams) requireInviter(ctx context.Context, invitation *storage.Invitation) error {
	if invitation.InvitedBy == "" {
		return nil
	}
	membership, err := t.store.Membership(ctx, invitation.TeamID, invitation.InvitedBy)
	var user *storage.User
	if err == nil {
		user, err = t.deps.Store.Users.Cached(ctx, invitation.InvitedBy)
	}
	if err != nil && !errors.Is(err, docstore.ErrNotFound) {
		return fmt.Errorf("read an invitation's sender: %w", err)
	}
	if member := membership.Member; err != nil || user.Disabled || member.Epoch != invitation.InviterEpoch || !member.Role.Covers(storage.TeamAdmin) || !member.Role.Covers(invitation.Role) {
		return invalidInvitation()
	}
	return nil
}
