package console

import (
	"cmp"
	"strings"

	"github.com/tollgate-id/tollgate/internal/identity/external"
	"github.com/tollgate-id/tollgate/internal/identity/factors"
	"github.com/tollgate-id/tollgate/internal/identity/teams"
	"github.com/tollgate-id/tollgate/internal/identity/users"
	"github.com/tollgate-id/tollgate/internal/operate/operator"
	"github.com/tollgate-id/tollgate/internal/platform/numerals"
	"github.com/tollgate-id/tollgate/storage"
)

type userPage struct {
	users.Profile
	accountParts
	Factors      factors.Summary
	Identities   []external.Linked
	Sessions     []operator.Session
	MoreSessions string
	Teams        []teams.Team
}

func userKind() accountKind {
	return accountKind{path: usersPath, find: (*operator.Operator).UserAccount, show: showUser}
}

func mountUser(routes routes) {
	userKind().mountActions(routes, map[string]accountAction{
		"": saveUser, "/disabled": setDisabled, "/reset-factors": resetFactors, "/send-reset": sendReset, "/unlink": unlink,
		"/revoke": revokeSessions, "/restore": restoreSession,
	})
	routes.Post(usersPath+"/{id}/delete", deleteUser)
}

func showUser(visit *adminVisit, refusal error) error {
	ctx := visit.Context()
	user, err := visit.op.FindUser(ctx, pathID(visit))
	if err != nil {
		return err
	}
	page := userPage{Profile: users.ProfileOf(user)}
	if page.accountParts, err = partsOf(visit, user.Account(), user.Revision, refusal); err != nil {
		return err
	}
	if page.Factors, err = visit.op.Factors(ctx, user.ID); err != nil {
		return err
	}
	if page.Identities, err = visit.op.Identities(ctx, user.ID); err != nil {
		return err
	}
	sessions, err := visit.op.ListSessions(ctx, user.ID, pagingOf(visit))
	if err != nil {
		return err
	}
	joined, err := visit.op.ListTeams(ctx, operator.TeamFilter{User: user.ID}, operator.Paging{})
	if err != nil {
		return err
	}
	page.Sessions, page.MoreSessions, page.Teams = sessions.Items, nextPage(visit, page.Path, sessions.Next), joined.Items
	return visit.Refuse(refusal, "admin/user", page)
}

func saveUser(visit *adminVisit, userID string) (string, error) {
	user, err := visit.op.FindUser(visit.Context(), userID)
	if err == nil {
		err = operator.RequireRevision(visit.Field("revision"), user.Revision)
	}
	if err != nil {
		return "", err
	}
	change := operator.UserChange{Name: new(visit.Field("name")), Role: new(storage.Role(visit.Field("role"))), Email: new(visit.Field("email"))}
	if visit.Request.PostForm.Has("locale") {
		change.Locale = new(visit.Field("locale"))
	}
	// A box that was left as it was says nothing about a new address.
	if verified := visit.Field("emailVerified") != ""; verified != user.EmailVerified {
		change.EmailVerified = &verified
	}
	_, err = visit.op.ChangeUser(visit.Context(), user.ID, change)
	return "Saved.", err
}

func setDisabled(visit *adminVisit, userID string) (string, error) {
	disabled := visit.Field("disabled") == "true"
	_, err := visit.op.ChangeUser(visit.Context(), userID, operator.UserChange{Disabled: &disabled})
	if disabled {
		return "The user is disabled. Their sessions have ended, and their apps have stopped.", err
	}
	return "The user can sign in again.", err
}

func resetFactors(visit *adminVisit, userID string) (string, error) {
	return "The user's factors have been reset.", visit.op.ResetFactors(visit.Context(), userID)
}

func unlink(visit *adminVisit, userID string) (string, error) {
	return "The account is unlinked, and the user has been told.", visit.op.Unlink(visit.Context(), userID, visit.Field("identity"))
}

func sendReset(visit *adminVisit, userID string) (string, error) {
	return "A reset link is on its way to the user.", visit.op.SendReset(visit.Context(), userID)
}

func revokeSessions(visit *adminVisit, userID string) (string, error) {
	revoke, target := visit.op.RevokeSession, visit.Field("session")
	if target == "all" {
		revoke, target = visit.op.RevokeSessions, userID
	}
	count, err := revoke(visit.Context(), target, cmp.Or(strings.TrimSpace(visit.Field("words")), visit.Field("reason")))
	return numerals.Counted(count, "session has/sessions have") + " ended. You can undo this for a day.", err
}

func restoreSession(visit *adminVisit, _ string) (string, error) {
	return "The session is live again.", visit.op.RestoreSession(visit.Context(), visit.Field("session"))
}

func deleteUser(visit *adminVisit) error {
	if err := visit.op.DeleteUser(visit.Context(), pathID(visit)); err != nil {
		return showUser(visit, err)
	}
	return visit.Done(usersPath, "The user has been deleted.")
}
