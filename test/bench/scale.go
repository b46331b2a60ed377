package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"time"
)

const (
	signOut          = "Tollgate: sign out everywhere"
	signOutsPerRound = 1000
)

// atScale puts the same loads in turn on two stores, of which one has ten times the accounts, keys, history and sessions.
func (b *bench) atScale(ctx context.Context, rounds int) error {
	var sizes []*bench
	for _, times := range []int{1, 10} {
		fmt.Fprintf(os.Stderr, "storing %d accounts\n", times*liveTokens)
		sized := &bench{binary: b.binary, bare: b.bare, seconds: b.seconds, scratch: filepath.Join(b.scratch, fmt.Sprint(times)), samples: map[string][]float64{}}
		var err error
		if sized.people, err = seed(ctx, sized.scratch, times, ""); err == nil {
			err = sized.people.addSessions(ctx, 9*times*liveTokens)
		}
		if err != nil {
			return err
		}
		sizes = append(sizes, sized)
	}
	for range min(rounds, liveTokens/signOutsPerRound/2) {
		for _, sized := range sizes {
			if err := sized.scaleRound(ctx); err != nil {
				return err
			}
		}
	}
	fmt.Printf("\n%-44s %10s %10s %8s\n", "requests/s, by accounts stored", "10,000", "100,000", "ratio")
	for _, name := range []string{introspection, credentials, refresh, checkKey, chargeSpread, signOut} {
		small, large := sizes[0].median(name), sizes[1].median(name)
		ratio := large / small
		if sizes[0].has(name + ofBare) {
			ratio = sizes[1].median(name+ofBare) / sizes[0].median(name+ofBare)
		}
		fmt.Printf("%-44s %10.0f %10.0f %7.0f%%\n", name, small, large, 100*ratio)
	}
	return nil
}

func (b *bench) scaleRound(ctx context.Context) error {
	if err := b.checks(ctx); err != nil {
		return err
	}
	server, err := b.startTollgate(ctx)
	if err != nil {
		return err
	}
	defer server.stop()
	err = errors.Join(
		b.record(introspection)(b.introspect(ctx, server)),
		b.record(credentials)(b.measure(ctx, credentialsLoad(server, "&scope=read"), `"access_token"`)),
		b.record(refresh)(b.refresh(ctx, server, b.people.refreshTokens)),
	)
	if err != nil {
		return err
	}
	// Each user can sign out once, so every round spends some of them.
	leaving := b.people.accessTokens[:signOutsPerRound]
	b.people.accessTokens, b.people.refreshTokens = b.people.accessTokens[signOutsPerRound:], b.people.refreshTokens[signOutsPerRound:]
	began := time.Now()
	err = inParallel(len(leaving), connections, func(i int) error {
		_, err := load{url: server.url + "/token/revoke-all", authorization: "Bearer " + leaving[i]}.post(ctx, "")
		return err
	})
	b.note(signOut, float64(len(leaving))/time.Since(began).Seconds())
	if err == nil {
		_, err = introspectionLoad(server, leaving).verify(ctx, `{"active":false}`)
	}
	return err
}
