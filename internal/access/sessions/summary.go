package sessions

import (
	"cmp"
	"strings"
	"time"

	"github.com/mileusna/useragent"

	"github.com/tollgate-id/tollgate/internal/platform/words"
	"github.com/tollgate-id/tollgate/storage"
)

// Summary is a session as its user, or an admin, sees it.
type Summary struct {
	ID   string `json:"id"`
	Name string `json:"name"`
	storage.Device
	// LastIP is the address of the last use, as IP is that of the sign-in.
	LastIP     string              `json:"lastIp,omitempty"`
	AMR        []string            `json:"amr"`
	CreatedAt  time.Time           `json:"createdAt"`
	LastUsedAt time.Time           `json:"lastUsedAt"`
	ExpiresAt  time.Time           `json:"expiresAt"`
	Current    bool                `json:"current"`
	Revoked    *storage.Revocation `json:"revoked,omitempty"`
}

// Summarize describes a session.
func Summarize(session *storage.Session) Summary {
	return Summary{
		ID: session.ID, Name: deviceName(session.Device).String(), Device: session.Device, LastIP: cmp.Or(session.LastIP, session.Device.IP), AMR: session.AMR,
		CreatedAt: session.CreatedAt, LastUsedAt: session.LastUsedAt, ExpiresAt: session.ExpiresAt, Revoked: session.Revoked,
	}
}

// Description is Name for a reader of any language.
func (s Summary) Description() words.Text { return deviceName(s.Device) }

// deviceName describes a device so that its owner can recognise it: "Firefox on Windows".
// An app's own headers say more than its HTTP library's User-Agent, and so come first.
func deviceName(device storage.Device) words.Text {
	agent := useragent.Parse(device.UserAgent)
	system := agent.OS
	if agent.Device == "iPhone" || agent.Device == "iPad" {
		system = agent.Device
	}
	program := words.Verbatim(agent.Name)
	if device.ClientType != "" && !strings.EqualFold(device.ClientType, "web") {
		program = words.Join(words.T("{kind} app // as in iOS app", "kind", device.ClientType), words.Verbatim(device.AppVersion))
		system = cmp.Or(device.OSVersion, system)
	}
	if program != nil && system != "" {
		return words.T("{program} on {system} // as in Firefox on Windows", "program", program, "system", system)
	}
	return program.Or(words.Verbatim(system)).Or(words.T("Unknown device"))
}
