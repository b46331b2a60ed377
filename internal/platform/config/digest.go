package config

import (
	"crypto/rand"
	"crypto/sha256"
	"encoding/json"
)

// Digest is the same for two nodes only if they would say the same of a credential. It
// leaves out the settings that are known to have no part in that, so a new one counts.
func (c *Config) Digest() string {
	shared := *c
	shared.Listen, shared.DataDir, shared.MasterKey, shared.Warnings = "", "", "", nil
	shared.Mongo, shared.Postgres, shared.Redis = Database{}, Database{}, Database{}
	shared.TLS, shared.Log, shared.Metrics, shared.Mail, shared.Branding = TLS{}, Log{}, Metrics{}, Mail{}, Branding{}
	encoded, err := json.Marshal(shared) //nolint:gosec,musttag // it is only hashed
	if err != nil {
		return rand.Text()
	}
	digest := sha256.Sum256(encoded)
	return string(digest[:])
}
