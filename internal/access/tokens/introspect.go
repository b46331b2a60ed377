package tokens

import (
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/binary"
	"time"

	"github.com/tollgate-id/tollgate/internal/platform/clock"
	"github.com/tollgate-id/tollgate/internal/platform/tracing"
)

// Answer is what introspection says of a good credential. It is shared and must not be changed.
type Answer struct {
	ClientID string
	Body     []byte
}

// Introspect is Check for a service, which compares a bound token's key itself, and takes API keys too.
// It adds the quota that remains. A service that sees all tokens sees their plans, whatever their scopes.
func (t *Tokens) Introspect(ctx context.Context, credential string, seesAll bool, encode func(*Access) ([]byte, error)) (*Answer, error) {
	var question [sha256.Size + 1]byte
	if *(*[sha256.Size]byte)(question[:]) = digestOf(credential); seesAll {
		question[sha256.Size] = 1
	}
	asked := string(question[:])
	known, _ := t.answers.Get(asked)
	if known.holds(ctx, t) {
		return &known.value, nil
	}
	// Another node's answer spares this one the signature. Once it knows the credential, the records are all that it needs.
	epochs := t.deps.Clients.Epochs()
	name := asked + t.deps.Settings + epochs
	if known == nil {
		if adopted := t.adoptAnswer(ctx, name, epochs); adopted != nil {
			t.answers.Set(asked, adopted)
			return &adopted.value, nil
		}
	}

	verified, err := t.recognise(ctx, credential)
	if err != nil {
		return nil, err
	}
	witness := t.deps.Store.NewSharedWitness(name)
	access, err := t.describe(ctx, verified, detail{forService: seesAll, withUsage: true}, witness)
	if err != nil {
		return nil, err
	}
	body, err := encode(access)
	if err != nil {
		return nil, err
	}
	answer := Answer{ClientID: verified.ClientID, Body: body}
	if witness != nil {
		until := t.firstChange(access.Holder)
		if verified.keyHash == nil {
			until = clock.Earlier(until, time.Unix(verified.ExpiresAt, 0))
		}
		if witness.Shares() {
			witness.Share(encodeAnswer(answer, until))
		}
		t.answers.Set(asked, &memo[Answer]{value: answer, witness: witness, epochs: epochs, until: until})
	}
	return &answer, nil
}

// encodeAnswer gives the time, the client's ID, a NUL and the body.
func encodeAnswer(answer Answer, until time.Time) []byte {
	text := binary.AppendVarint(make([]byte, 0, 16+len(answer.ClientID)+len(answer.Body)), until.UnixMilli())
	return append(append(append(text, answer.ClientID...), 0), answer.Body...)
}

func (t *Tokens) adoptAnswer(ctx context.Context, name, epochs string) *memo[Answer] {
	defer tracing.Begin(ctx, tracing.Work{Kind: tracing.Cache, Operation: "get answer"}).End(nil)
	text, witness := t.deps.Store.Adopt(name)
	milliseconds, length := binary.Varint(text)
	until := time.UnixMilli(milliseconds)
	if length <= 0 || !t.deps.Now().Before(until) {
		return nil
	}
	clientID, body, _ := bytes.Cut(text[length:], []byte{0})
	return &memo[Answer]{value: Answer{ClientID: string(clientID), Body: bytes.Clone(body)}, witness: witness, epochs: epochs, until: until}
}
