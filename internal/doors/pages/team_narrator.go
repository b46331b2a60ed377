package pages

import (
	"context"
	"strings"

	"github.com/tollgate-id/tollgate/internal/identity/teams"
	"github.com/tollgate-id/tollgate/internal/platform/audit"
	"github.com/tollgate-id/tollgate/internal/platform/labels"
	"github.com/tollgate-id/tollgate/internal/platform/words"
	"github.com/tollgate-id/tollgate/storage"
)

// narrator puts a team's events into words. What no member did, the site did.
type narrator struct {
	names  teams.Names
	labels labels.Labels
	site   string
}

func (n narrator) tell(ctx context.Context, event audit.Entry) (words.Text, error) {
	who := words.Verbatim(n.site)
	if id := event.Actor.AsUser(); id != "" {
		name, err := n.names.InActivity(ctx, id)
		if err != nil {
			return nil, err
		}
		who = words.Verbatim(name).Or(words.T("A former member"))
	}
	var sentence words.Text
	var err error
	switch area, _, _ := strings.Cut(event.Type, "."); {
	case strings.HasPrefix(event.Type, "team.member_"), event.Type == "team.role_changed":
		sentence, err = n.ofMember(ctx, event, who)
	case area == "client":
		sentence, err = n.ofApp(ctx, event, who)
	case area == "billing":
		sentence = ofPlan(event, who).Or(ofCredits(event, who, n.labels))
	default:
		sentence = ofTeam(event, who)
	}
	return sentence.Or(words.T("{who}: {event}.", "who", who, "event", strings.NewReplacer(".", " ", "_", " ").Replace(event.Type))), err
}

func ofTeam(event audit.Entry, who words.Text) words.Text {
	switch detail := event.Detail; event.Type {
	case "team.created":
		return words.T("{who} made the team “{name}”.", "who", who, "name", detail)
	case "team.renamed":
		return words.T("{who} renamed the team to “{name}”.", "who", who, "name", detail)
	case "team.billing_email_changed":
		return words.T("{who} changed the billing address to {email}.", "who", who, "email", detail)
	case "team.metadata_changed":
		return words.T("{who} changed its own records on the team.", "who", who)
	case "team.disabled":
		return words.T("{who} disabled the team.", "who", who)
	case "team.enabled":
		return words.T("{who} enabled the team.", "who", who)
	case "team.exported":
		return words.T("{who} exported the team's data.", "who", who)
	case "team.invited":
		email, role, _ := strings.Cut(detail, " as ")
		return words.T("{who} invited {email} as {role}.", "who", who, "email", email, "role", storage.TeamRole(role).Word())
	case "team.invitation_withdrawn":
		return words.T("{who} withdrew the invitation to {email}.", "who", who, "email", detail)
	case "api_key.created":
		return words.T("{who} made the API key “{name}”.", "who", who, "name", detail)
	case "api_key.rolled":
		return words.T("{who} gave the API key “{name}” a new secret.", "who", who, "name", detail)
	case "api_key.revoked":
		return words.T("{who} revoked the API key “{name}”.", "who", who, "name", detail)
	}
	return nil
}

// ofMember reads a detail that starts with a user's ID, and may end with a role.
func (n narrator) ofMember(ctx context.Context, event audit.Entry, who words.Text) (words.Text, error) {
	id, rest, _ := strings.Cut(event.Detail, " ")
	_, roleName, _ := strings.Cut(rest, " ")
	name, err := n.names.InActivity(ctx, id)
	member, role := words.Verbatim(name).Or(words.T("a former member")), storage.TeamRole(roleName).Word()
	switch own := event.Actor == storage.UserActor(id); {
	case event.Type == "team.role_changed":
		return words.T("{who} changed the role of {member} to {role}.", "who", who, "member", member, "role", role), err
	case event.Type == "team.member_added" && own:
		return words.T("{who} joined as {role}.", "who", who, "role", role), err
	case event.Type == "team.member_added":
		return words.T("{who} added {member} as {role}.", "who", who, "member", member, "role", role), err
	case own:
		return words.T("{who} left the team.", "who", who), err
	}
	return words.T("{who} removed {member}.", "who", who, "member", member), err
}

func (n narrator) ofApp(ctx context.Context, event audit.Entry, who words.Text) (words.Text, error) {
	app := words.T("an API app // the object of a sentence")
	name, found, err := n.names.Of(ctx, event.ClientID)
	if found {
		app = words.T("the API app “{name}” // the object of a sentence", "name", name.Text)
	}
	switch event.Type {
	case "client.created":
		return words.T("{who} made {app}.", "who", who, "app", app), err
	case "client.changed":
		return words.T("{who} changed {app}.", "who", who, "app", app), err
	case "client.disabled":
		return words.T("{who} disabled {app}.", "who", who, "app", app), err
	case "client.enabled":
		return words.T("{who} enabled {app}.", "who", who, "app", app), err
	case "client.secret_rotated":
		return words.T("{who} gave {app} a new secret.", "who", who, "app", app), err
	case "client.deleted":
		return words.T("{who} deleted {app}.", "who", who, "app", app), err
	}
	return nil, err
}
