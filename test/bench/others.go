package main

import (
	"context"
	"errors"
	"net"
	"os"
)

const (
	bareIntrospection = "bare handler"
	bareSignature     = "bare handler with an ES256 signature"
	peerIntrospection = "oidc-provider: introspection"
	peerCredentials   = "oidc-provider: client credentials"
	peerMemory        = "oidc-provider's peak, MB"
)

func (b *bench) startBare(ctx context.Context) (*process, error) {
	address, err := freeAddress(ctx)
	if err != nil {
		return nil, err
	}
	self, err := os.Executable()
	if err != nil {
		return nil, err
	}
	return b.start(ctx, address, nil, self, "-bare", address)
}

// measureBare gives the bare handler the load that a yardstick names. What a server does in the background must not slow it.
func (b *bench) measureBare(ctx context.Context, beside load) (result, error) {
	l := introspectionLoad(b.bare, b.people.accessTokens)
	switch beside.yardstick {
	case bareSignature:
		l = credentialsLoad(b.bare, "&scope=read")
	case bareJSON:
		l = checkLoad(b.bare, b.people.apiKeys, asksToCharge)
	case bareLongJSON:
		l = checkLoad(b.bare, b.people.accessTokens, asksOfToken)
	}
	defer beside.server.pause()()
	r, err := b.wrk(ctx, l, 1)
	return r, b.record(beside.yardstick)(r, err)
}

func (b *bench) peer(ctx context.Context) error {
	address, err := freeAddress(ctx)
	if err != nil {
		return err
	}
	_, port, _ := net.SplitHostPort(address)
	server, err := b.start(ctx, address, []string{"NODE_ENV=production"}, "node", "test/bench/peer/peer.js", port, "api", secret)
	if err != nil {
		return err
	}
	defer server.stop()
	tokens, err := credentialsLoad(server, "").accessTokens(ctx)
	if err != nil {
		return err
	}
	err = errors.Join(
		b.record(peerIntrospection)(b.measure(ctx, introspectionLoad(server, tokens), `"active":true`)),
		b.record(peerCredentials)(b.measure(ctx, credentialsLoad(server, "&scope=read&resource=urn:api"), `"access_token":"eyJhbGciOiJFUzI1Ni`)),
	)
	b.note(peerMemory, server.megabytes("VmHWM"))
	return err
}
