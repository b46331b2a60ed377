package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/tollgate-id/tollgate/internal/access/grants"
	"github.com/tollgate-id/tollgate/internal/app"
	"github.com/tollgate-id/tollgate/keys"
)

const (
	introspection        = "Tollgate: introspection"
	redisIntrospection   = "Tollgate: introspection, Redis as cache"
	floodedIntrospection = "Tollgate: introspection, sign-in flood"
	credentials          = "Tollgate: client credentials"
	refresh              = "Tollgate: refresh"
	refreshWithID        = "Tollgate: refresh with an ID token"
	codeFlow             = "Tollgate: whole code flows"
	coldIntrospection    = "Tollgate: a cold node, as a share of that"
	usageSpread          = "Tollgate: usage reports, 10,000 users"
	usageOfOne           = "Tollgate: usage reports, one user"

	startupTime = "start-up, ms"
	idleMemory  = "resident memory when idle, MB"
	idleOwn     = "of that, not pages of the binary, MB"
	loadMemory  = "peak under token load, MB"
	floodMemory = "peak with the sign-in flood, MB"
	floodRate   = "sign-ins a second in that flood"
)

func (b *bench) startTollgate(ctx context.Context, env ...string) (*process, error) {
	address, err := freeAddress(ctx)
	if err != nil {
		return nil, err
	}
	return b.start(ctx, address, append(env, "TOLLGATE_LISTEN="+address), b.binary, "serve", "--config", b.people.configFile)
}

func introspectionLoad(server *process, tokens []string) load {
	l := load{url: server.url + introspectPath, mode: "cycle", contentType: formType, authorization: basic("api"), yardstick: bareIntrospection, server: server}
	for _, token := range tokens {
		l.lines = append(l.lines, "token="+token)
	}
	return l
}

func credentialsLoad(server *process, parameters string) load {
	line := "grant_type=client_credentials" + parameters
	return load{
		url: server.url + tokenPath, mode: "cycle", contentType: formType, authorization: basic("api"), lines: slices.Repeat([]string{line}, 1000),
		yardstick: bareSignature, server: server,
	}
}

func (l load) accessToken(ctx context.Context) (string, error) {
	var reply struct {
		AccessToken string `json:"access_token"`
	}
	body, err := l.post(ctx, l.lines[0])
	if err == nil {
		err = json.Unmarshal(body, &reply)
	}
	return reply.AccessToken, err
}

func (l load) accessTokens(ctx context.Context) ([]string, error) {
	tokens := make([]string, liveTokens)
	return tokens, inParallel(liveTokens, 2, func(i int) (err error) {
		tokens[i], err = l.accessToken(ctx)
		return err
	})
}

func (b *bench) introspect(ctx context.Context, server *process) (result, error) {
	return b.measure(ctx, introspectionLoad(server, b.people.accessTokens), `"active":true,"token_type"`, `"plan":"pro"`, `"remaining":{"batch":3`)
}

func (b *bench) embedded(ctx context.Context) error {
	server, err := b.startTollgate(ctx)
	if err != nil {
		return err
	}
	defer server.stop()
	time.Sleep(time.Second)
	b.note(startupTime, float64(server.startup.Milliseconds()))
	b.note(idleMemory, server.megabytes("VmRSS"))
	b.note(idleOwn, server.megabytes("RssAnon"))

	err = errors.Join(
		b.record(introspection)(b.introspect(ctx, server)),
		b.record(credentials)(b.measure(ctx, credentialsLoad(server, "&scope=read"), `"access_token":"eyJhbGciOiJFUzI1Ni`)),
		b.record(refresh)(b.refresh(ctx, server, b.people.refreshTokens)),
		b.record(refreshWithID)(b.refresh(ctx, server, b.people.openIDTokens)),
		b.record(codeFlow)(b.codeFlows(ctx, server)),
		b.record(usageSpread)(b.reportUsage(ctx, server, b.people.userIDs)),
		b.record(usageOfOne)(b.reportUsage(ctx, server, b.people.userIDs[:1])),
	)
	b.note(loadMemory, server.megabytes("VmHWM"))
	err = errors.Join(err, b.record(floodedIntrospection)(b.introspectInFlood(ctx, server)))
	b.note(floodMemory, server.megabytes("VmHWM"))
	return err
}

// refresh follows each family from its newest token, so that every request rotates and none is a replay.
func (b *bench) refresh(ctx context.Context, server *process, families []string) (result, error) {
	l := load{url: server.url + tokenPath, mode: "chain", contentType: formType, authorization: basic("dashboard"), yardstick: bareIntrospection, server: server}
	generations := func() (total int, err error) {
		l.lines = nil
		err = b.people.open(ctx, func(a *app.App) error {
			for _, token := range families {
				ref, _ := a.Access.Grants.ParseRefreshToken(token)
				grant, err := a.Access.Grants.Get(ctx, ref.GrantID)
				if err != nil {
					return err
				}
				total += grant.Generation
				l.lines = append(l.lines, a.Access.Grants.RefreshToken(grants.Ref{GrantID: grant.ID, Generation: grant.Generation}))
			}
			return nil
		})
		return total, err
	}
	before, err := generations()
	if err != nil {
		return result{}, err
	}
	r, err := b.run(ctx, l)
	if err != nil {
		return result{}, err
	}
	after, err := generations()
	if err == nil && after-before < r.Requests {
		err = fmt.Errorf("%d refreshes were answered, but only %d are stored", r.Requests, after-before)
	}
	return r, err
}

// codeFlows has signed-in browsers get a code each, which the client redeems for all three tokens. Two requests count as one.
func (b *bench) codeFlows(ctx context.Context, server *process) (result, error) {
	r, err := b.run(ctx, load{
		url: server.url + tokenPath, mode: "code", contentType: formType, authorization: basic("dashboard"), lines: b.people.cookies,
		yardstick: bareIntrospection, server: server,
	})
	if err == nil && r.IDTokens < r.Requests/2-connections {
		err = fmt.Errorf("%d requests of the code flow gave only %d ID tokens", r.Requests, r.IDTokens)
	}
	r.Requests = r.IDTokens
	return r, err
}

func (b *bench) reportUsage(ctx context.Context, server *process, userIDs []string) (result, error) {
	token, err := credentialsLoad(server, "").accessToken(ctx)
	if err != nil {
		return result{}, err
	}
	l, run := load{url: server.url + "/api/usage", mode: "numbered", contentType: "application/json", authorization: "Bearer " + token}, keys.NewSecret()[:8]
	l.yardstick, l.server = bareIntrospection, server
	for _, id := range userIDs {
		l.lines = append(l.lines, fmt.Sprintf(`{"subject":%q,"meter":"batch","amount":1,"idempotencyKey":"%s-%%d"}`, id, run))
	}
	return b.charge(ctx, l, userIDs, 1)
}

// charge runs a load of which one request in every is charged to these users, and finds each charge in the store afterwards.
func (b *bench) charge(ctx context.Context, l load, userIDs []string, every int) (result, error) {
	before, err := b.people.used(ctx, userIDs)
	if err != nil {
		return result{}, err
	}
	r, err := b.run(ctx, l)
	if err != nil {
		return result{}, err
	}
	// Requests that were under way when wrk stopped are counted but not answered.
	after, err := b.people.used(ctx, userIDs)
	if counted := int(after-before) * every; err == nil && (counted < r.Requests-(every-1)*connections || counted > r.Requests+connections*every) {
		err = fmt.Errorf("%d requests were answered, but %d are counted", r.Requests, counted)
	}
	return r, err
}

func (p *population) used(ctx context.Context, userIDs []string) (total int64, err error) {
	err = p.open(ctx, func(a *app.App) error {
		for _, id := range userIDs {
			standing, err := a.Billing.Standing(ctx, id, true)
			if err != nil {
				return err
			}
			used, _ := standing.Used.Get("batch")
			total += used
		}
		return nil
	})
	return total, err
}

// introspectInFlood sends the right password, so that no rate limit spares the server the hashing.
func (b *bench) introspectInFlood(ctx context.Context, server *process) (result, error) {
	introspections := introspectionLoad(server, b.people.accessTokens)
	if _, err := introspections.verify(ctx, `"active":true,"token_type"`); err != nil {
		return result{}, err
	}
	login := load{url: server.url + "/api/auth/login", contentType: "application/json"}
	flooding, stop := context.WithCancel(ctx)
	var flood sync.WaitGroup
	var signIns atomic.Int64
	for range connections {
		flood.Go(func() {
			for flooding.Err() == nil {
				if _, err := login.post(flooding, fmt.Sprintf(`{"email":%q,"password":%q}`, floodAddress, secret)); err == nil {
					signIns.Add(1)
				}
			}
		})
	}
	r, err := b.wrk(ctx, introspections, b.seconds)
	stop()
	flood.Wait()
	b.note(floodRate, float64(signIns.Load())/float64(b.seconds))
	if err == nil && signIns.Load() == 0 {
		err = errors.New("no sign-in of the flood got through")
	}
	return r, err
}
