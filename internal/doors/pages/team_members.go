package pages

import (
	"cmp"
	"net/url"
	"slices"

	"github.com/tollgate-id/tollgate/internal/doors/web"
	"github.com/tollgate-id/tollgate/internal/identity/teams"
	"github.com/tollgate-id/tollgate/internal/platform/paging"
	"github.com/tollgate-id/tollgate/internal/platform/problem"
	"github.com/tollgate-id/tollgate/storage"
)

const membersPart = "/members"

type membersPage struct {
	Members     []teams.Member
	Invitations []teams.Invitation
	// Roles are those that the visitor can give and take away.
	Roles []storage.TeamRole
	// You is the visitor's ID. Here is the page's own path, and Next that of the one after it, if any.
	You, Here, Next string
	// Typed is an invitation that has been refused.
	Typed teams.NewInvitation
}

// Manages reports whether the visitor can change a member or an invitation of this role.
func (p membersPage) Manages(role storage.TeamRole) bool { return slices.Contains(p.Roles, role) }

// removalPage asks before a removal, and after it goes on showing what is left to roll.
type removalPage struct {
	teams.Known
	// Member is nil once they have gone.
	Member       *teams.Member
	UserID, Here string
}

func (t *Teams) mountMembers() {
	members := t.Team.Home() + membersPart
	t.routesFor(asRole(storage.TeamMember)).Get(members, func(v teamVisit) error { return v.showMembers(teams.NewInvitation{}, nil) })
	admins := t.routesFor(asRole(storage.TeamAdmin))
	admins.Post(members+"/invitations", teamVisit.invite)
	admins.Post(members+"/invitations/{id}/withdraw", teamVisit.withdraw)
	admins.Post(members+"/{userId}/role", teamVisit.setRole)
	admins.Get(members+"/{userId}/remove", func(v teamVisit) error { return v.showRemoval(nil) })
	admins.Post(members+"/{userId}/remove", teamVisit.remove)
}

func (v teamVisit) membersPath() string { return v.Home() + membersPart }

func (v teamVisit) memberID() string { return web.PathValue(v.Request, "userId") }

func (v teamVisit) removalPath() string {
	return v.membersPath() + "/" + url.PathEscape(v.memberID()) + "/remove"
}

// pageAt returns the path of a list's page, or "" if there is no cursor.
func pageAt(path, cursor string) string {
	if cursor == "" {
		return ""
	}
	return path + "?cursor=" + url.QueryEscape(cursor)
}

func (v teamVisit) cursor() string { return v.Request.URL.Query().Get("cursor") }

func (v teamVisit) showMembers(typed teams.NewInvitation, refusal error) error {
	members, err := v.handle.Members(v.Context(), paging.Paging{Cursor: v.cursor()})
	if err != nil {
		return err
	}
	path := v.membersPath()
	page := membersPage{Members: members.Items, You: v.User.ID, Here: cmp.Or(pageAt(path, v.cursor()), path), Next: pageAt(path, members.Next), Typed: typed}
	if v.May(asRole(storage.TeamAdmin)) {
		page.Roles = slices.DeleteFunc(storage.TeamRoles(), func(role storage.TeamRole) bool { return !v.May(asRole(role)) })
		if page.Invitations, err = v.handle.Invitations(v.Context()); err != nil {
			return err
		}
	}
	return v.Refuse(refusal, "team/members", page)
}

func (v teamVisit) invite() error {
	typed := teams.NewInvitation{Email: v.Field("email"), Role: storage.TeamRole(v.Field("role"))}
	invitation, err := v.handle.Invite(v.Context(), typed)
	if err != nil {
		return v.showMembers(typed, err)
	}
	return v.Done(v.membersPath(), v.T("An invitation is on its way to {email}.", "email", invitation.Email))
}

func (v teamVisit) withdraw() error {
	if err := v.handle.Withdraw(v.Context(), web.PathValue(v.Request, "id")); err != nil {
		return v.showMembers(teams.NewInvitation{}, err)
	}
	return v.Done(v.membersPath(), v.T("The invitation has been withdrawn, and its link no longer works."))
}

func (v teamVisit) setRole() error {
	member, err := v.handle.SetRole(v.Context(), v.memberID(), storage.TeamRole(v.Field("role")))
	if err != nil {
		return v.showMembers(teams.NewInvitation{}, err)
	}
	return v.Done(cmp.Or(web.Next(v.Request), v.membersPath()),
		v.T("{name} now has the role {role}.", "name", cmp.Or(member.Email, member.Name), "role", member.Role.Word()))
}

func (v teamVisit) showRemoval(refusal error) error {
	if v.handle.IsHolder(v.memberID()) {
		return v.showAbout("team/leave", refusal)
	}
	page := removalPage{UserID: v.memberID(), Here: v.removalPath()}
	member, err := v.handle.Member(v.Context(), page.UserID)
	if err == nil {
		page.Member, err = &member, v.Require(v.Context(), asRole(member.Role))
	}
	if err != nil && !problem.Has(err, problem.CodeNotFound) {
		return err
	}
	if page.Known, err = v.handle.KnownTo(v.Context(), page.UserID); err != nil {
		return err
	}
	return v.Refuse(refusal, "team/remove", page)
}

func (v teamVisit) remove() error {
	if v.handle.IsHolder(v.memberID()) {
		return v.leave()
	}
	if err := v.handle.Remove(v.Context(), v.memberID()); err != nil {
		return v.showRemoval(err)
	}
	// Read only now, as they could make a key up to the last moment.
	known, err := v.handle.KnownTo(v.Context(), v.memberID())
	next := v.removalPath()
	if err == nil && len(known.APIKeys)+len(known.Apps) == 0 {
		next = v.membersPath()
	}
	return v.Done(next, v.T("The member has been removed, and their tokens for the team have stopped working."))
}
