package apple

import (
	"crypto/rand"
	"encoding/json"
	"time"

	"github.com/tollgate-id/tollgate/test/standin/idp"
)

// Format is the shape of a server-to-server notification.
type Format string

// The formats.
const (
	// Documented has events as an object, times in seconds, and no exp.
	Documented Format = "documented"
	// Observed has events as a string of JSON, times in milliseconds, an exp, and spells account-deleted without its last letter.
	Observed Format = "observed"
)

// Event is what a notification tells.
type Event struct {
	// Type is consent-revoked, account-deleted, email-enabled or email-disabled.
	Type, Subject string
	At            time.Time
	// Tamper, if set, changes the claims.
	Tamper func(*idp.Claims)
}

// Notification returns the field "payload" of the JSON that Apple posts for an app.
func (s *Server) Notification(format Format, appID string, event Event) string {
	now := s.Now().Unix()
	told := struct {
		Type    string `json:"type"`
		Subject string `json:"sub"`
		Time    int64  `json:"event_time"`
	}{event.Type, event.Subject, event.At.Unix()}
	claims := idp.Claims{Issuer: s.URL, Audience: appID, IssuedAt: now, ID: rand.Text(), Events: told}
	if format == Observed {
		if told.Time = event.At.UnixMilli(); told.Type == "account-deleted" {
			told.Type = "account-delete"
		}
		claims.Events, claims.Expiry = string(idp.Must(json.Marshal(told))), now+86400
	}
	return s.Sign(claims, event.Tamper)
}
