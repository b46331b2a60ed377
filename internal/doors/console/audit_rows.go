package console

import (
	"cmp"
	"encoding/json"
	"slices"
	"strings"

	"github.com/tollgate-id/tollgate/internal/identity/signin"
	"github.com/tollgate-id/tollgate/internal/operate/operator"
	"github.com/tollgate-id/tollgate/internal/platform/audit"
	"github.com/tollgate-id/tollgate/storage"
)

// auditRow is an event in words. The API and the CSV keep the stored form.
type auditRow struct {
	audit.Entry
	// Title says what happened, Note adds the reason and the detail, and By names the actor.
	Title, Note, By string
	// Settings are those that a client had after the event.
	Settings []setting
}

type setting struct{ Label, Value string }

// namedIn returns the IDs of the accounts that an event's row shows by name.
func namedIn(event audit.Entry) []string {
	return []string{event.UserID, event.Actor.UserID(), idInDetail(event)}
}

func idInDetail(event audit.Entry) string {
	switch event.Type {
	case "team.member_added", "team.member_removed", "team.role_changed":
		member, _, _ := strings.Cut(event.Detail, " ")
		return member
	case audit.ConsentGiven:
		_, team, _ := strings.Cut(event.Detail, " for the team ")
		return team
	}
	return ""
}

func auditRowOf(event audit.Entry, labels map[string]operator.Label) auditRow {
	row, detail := auditRow{Entry: event, Title: titleOf(event.Type), By: actorOf(event, labels)}, event.Detail
	var client operator.ClientFields
	switch id := idInDetail(event); {
	case labels[id].Text() != "":
		detail = strings.Replace(detail, id, labels[id].Text(), 1)
	case event.Type == audit.SignedIn || event.Type == audit.SignInFailed:
		detail = methodsIn(detail)
	case strings.HasPrefix(event.Type, "client.") && event.Actor != storage.ClientActor(event.ClientID) && json.Unmarshal([]byte(detail), &client) == nil:
		detail, row.Settings = client.Name, settingsOf(&client)
	}
	parts := slices.CompactFunc([]string{inWords(event.Reason), detail}, strings.EqualFold)
	row.Note = strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "" }), " · ")
	return row
}

// titleOf spells out a type, most of which read well as they are.
func titleOf(eventType string) string {
	switch eventType {
	case audit.SignedIn:
		return "Signed in"
	case "user.signed_up":
		return "Signed up"
	case "audit.throttled":
		return "Too many events of one kind"
	case "totp.paused":
		return "Authenticator app paused after wrong codes"
	}
	return inWords(strings.NewReplacer("billing.", "", "api_key", "API key", "totp", "authenticator app", "sign_in", "sign-in", "sign_up", "sign-up", "email", "e-mail address").Replace(eventType))
}

// inWords makes "Stolen device" of stolen_device, and "Invalid code" of INVALID_CODE.
func inWords(identifier string) string {
	if identifier == strings.ToUpper(identifier) {
		identifier = strings.ToLower(identifier)
	}
	text := strings.NewReplacer(".", " ", "_", " ", "new-login", "a newer sign-in").Replace(identifier)
	return strings.ToUpper(text[:min(1, len(text))]) + text[min(1, len(text)):]
}

// methodsIn words a detail that lists ways of signing in, and returns any other as it is.
func methodsIn(detail string) string {
	names := map[string]string{
		signin.MethodPassword: "a password", signin.MethodOTP: "a code", signin.MethodPasskey: "a passkey",
		signin.MethodEmail: "a mailed link", signin.MethodFederated: "an identity provider", signin.MethodUserPresent: "", signin.MethodMultiFactor: "",
	}
	var used []string
	for method := range strings.FieldsSeq(detail) {
		if name, known := names[method]; !known {
			return detail
		} else if name != "" {
			used = append(used, name)
		}
	}
	if len(used) == 0 {
		return detail
	}
	return "With " + strings.Join(used, " and ")
}

// settingsOf lists what is set, under the labels of the client's form.
func settingsOf(client *operator.ClientFields) []setting {
	var set []setting
	for _, field := range slices.Concat(clientControls(client)) {
		switch {
		case field.Flag != nil && field.Checked():
			set = append(set, setting{field.Label, "Yes"})
		case field.Flag == nil && field.Value() != "":
			set = append(set, setting{field.Label, field.Value()})
		}
	}
	return set
}

func actorOf(event audit.Entry, labels map[string]operator.Label) string {
	switch id := event.Actor.UserID(); {
	case event.Actor == storage.ActorCLI:
		return "Command line"
	case event.Actor == storage.ActorSystem:
		return "The server"
	case id == "":
		return strings.Replace(string(event.Actor), "client:", "The client ", 1)
	case event.Actor == storage.UserActor(event.UserID):
		return "The user"
	default:
		return cmp.Or(labels[id].Text(), id)
	}
}
