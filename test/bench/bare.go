package main

import (
	"crypto"
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"net/http"
	"strings"
	"time"
)

// serveBare is the limit that net/http sets: parse the form or the JSON and write 400 bytes, for a token after one ES256 signature.
func serveBare(address string) error {
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	if err != nil {
		return fmt.Errorf("generate key: %w", err)
	}
	reply := fmt.Appendf(nil, `{"active":true,"access_token":"%s"}`, strings.Repeat("x", 367))
	handler := http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		err := r.ParseForm() //nolint:gosec // only the benchmark calls it
		if err == nil && r.URL.Path == checkPath {
			err = json.NewDecoder(r.Body).Decode(new(struct{ Credential, Scope, Feature, Meter string }))
		}
		if err == nil && r.URL.Path == tokenPath {
			digest := sha256.Sum256(reply)
			_, err = key.Sign(nil, digest[:], crypto.SHA256) // by RFC 6979, as Tollgate does
		}
		if err != nil {
			http.Error(w, err.Error(), http.StatusInternalServerError)
			return
		}
		// nginx keeps a connection to its check only if the reply has no body.
		if strings.HasPrefix(r.URL.Path, "/gate/") {
			return
		}
		w.Header().Set("Content-Type", "application/json")
		_, _ = w.Write(reply)
	})
	server := http.Server{Addr: address, Handler: handler, ReadHeaderTimeout: 5 * time.Second}
	return server.ListenAndServe()
}
