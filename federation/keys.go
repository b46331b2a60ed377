package federation

import (
	"context"
	"encoding/json"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/go-jose/go-jose/v4"
)

// The bounds on how long keys are kept, whatever Cache-Control says.
const (
	minKeyAge = time.Minute
	maxKeyAge = time.Hour
)

// keySet is a provider's signing keys. go-oidc's own would fetch them for every
// junk token, and trust a withdrawn key until one came.
type keySet struct{ remote[[]jose.JSONWebKey] }

func newKeySet(client *http.Client, now func() time.Time, locate func(context.Context) (string, error)) *keySet {
	return &keySet{remote[[]jose.JSONWebKey]{now: now, fetch: func(ctx context.Context) ([]jose.JSONWebKey, time.Duration, error) {
		address, err := locate(ctx)
		if err != nil {
			return nil, 0, err
		}
		return fetchKeys(ctx, client, address)
	}}}
}

// verify returns the payload of a JWS that one of the keys has signed.
func (k *keySet) verify(ctx context.Context, token string, algorithms []jose.SignatureAlgorithm) ([]byte, error) {
	signed, err := jose.ParseSignedCompact(token, algorithms)
	if err != nil {
		return nil, rejected("it is not a JWT with an accepted algorithm")
	}
	header := signed.Signatures[0].Header
	var payload []byte
	signedIt := func(key jose.JSONWebKey) bool {
		if (header.KeyID != "" && key.KeyID != header.KeyID) || (key.Algorithm != "" && key.Algorithm != header.Algorithm) {
			return false
		}
		var err error
		payload, err = signed.Verify(key)
		return err == nil
	}
	keys, err := k.get(ctx, func(keys []jose.JSONWebKey) bool {
		if header.KeyID == "" {
			return slices.ContainsFunc(keys, signedIt)
		}
		return slices.ContainsFunc(keys, func(key jose.JSONWebKey) bool { return key.KeyID == header.KeyID })
	})
	if err != nil {
		return nil, err
	}
	if !slices.ContainsFunc(keys, signedIt) {
		return nil, rejected("its signature is not the provider's")
	}
	return payload, nil
}

func (k *keySet) probe(ctx context.Context) error {
	_, _, err := k.fetch(ctx)
	return err
}

func fetchKeys(ctx context.Context, client *http.Client, address string) ([]jose.JSONWebKey, time.Duration, error) {
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, address, nil)
	if err != nil {
		return nil, 0, unavailable("fetch keys: %v", err)
	}
	response, err := client.Do(request)
	if err != nil {
		return nil, 0, unavailable("fetch keys: %v", err)
	}
	defer response.Body.Close() //nolint:errcheck // only read
	var published struct {
		Keys []json.RawMessage `json:"keys"`
	}
	if response.StatusCode != http.StatusOK || json.NewDecoder(response.Body).Decode(&published) != nil {
		return nil, 0, unavailable("%s answered %d without a key set", address, response.StatusCode)
	}
	var keys []jose.JSONWebKey
	for _, encoded := range published.Keys {
		// A key of a kind that we do not know must not spoil the others.
		var key jose.JSONWebKey
		if key.UnmarshalJSON(encoded) == nil && key.IsPublic() && (key.Use == "" || key.Use == "sig") {
			keys = append(keys, key)
		}
	}
	if len(keys) == 0 {
		return nil, 0, unavailable("%s lists no signing key", address)
	}
	return keys, keyAge(response.Header), nil
}

func keyAge(header http.Header) time.Duration {
	for directive := range strings.SplitSeq(strings.ToLower(header.Get("Cache-Control")), ",") {
		name, value, _ := strings.Cut(strings.TrimSpace(directive), "=")
		if name == "no-store" || name == "no-cache" {
			return minKeyAge
		}
		if seconds, err := strconv.ParseInt(value, 10, 32); name == "max-age" && err == nil {
			return min(max(time.Duration(seconds)*time.Second, minKeyAge), maxKeyAge)
		}
	}
	return maxKeyAge
}
