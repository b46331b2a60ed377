package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"github.com/tollgate-id/tollgate/keys"
)

const (
	checkPath = "/api/check"

	bareJSON     = "bare handler that decodes JSON"
	bareLongJSON = "bare handler that decodes a token's JSON"
	checkKey     = "Tollgate: check of a key"
	checkToken   = "Tollgate: check of a token"
	chargeSpread = "Tollgate: check and charge, 10,000 accounts"
	chargeOfOne  = "Tollgate: check and charge, one account"
	chargeHalf   = "Tollgate: every other check charged"
	chargeKeyed  = "Tollgate: charge with an idempotency key"

	checkMemory = "peak under checks and charges, MB"

	nginxAlone = "nginx before the bare handler"
	nginxBare  = "nginx, with the bare handler as its check"
	gateFree   = "nginx, with the gate"
	gatePaid   = "nginx, with the gate and a charge"

	asksForScope = `"scope":"read","feature":"diarization"`
	asksOfToken  = `"scope":"email","feature":"diarization"`
	asksToCharge = asksForScope + `,"meter":"batch"`
)

// checkLoad takes turns among the given rests of a body.
func checkLoad(server *process, credentials []string, rests ...string) load {
	l := load{url: server.url + checkPath, mode: "cycle", contentType: "application/json", authorization: basic("api"), yardstick: bareJSON, server: server}
	for _, credential := range credentials {
		for _, rest := range rests {
			l.lines = append(l.lines, fmt.Sprintf(`{"credential":%q,%s}`, credential, rest))
		}
	}
	return l
}

func (b *bench) withTollgate(ctx context.Context, measure func(server *process) error) error {
	server, err := b.startTollgate(ctx)
	if err != nil {
		return err
	}
	defer server.stop()
	return measure(server)
}

// checks measures the call that every customer's request waits for.
func (b *bench) checks(ctx context.Context) error {
	return b.withTollgate(ctx, func(server *process) error {
		err := b.checksOfKeys(ctx, server)
		b.note(checkMemory, server.megabytes("VmHWM"))
		return err
	})
}

func (b *bench) checksOfKeys(ctx context.Context, server *process) error {
	users, apiKeys := b.people.userIDs, b.people.apiKeys
	wanted := []string{`"allowed":true`, `"RateLimit":`, `"remaining":{"batch":3`}
	keyed := checkLoad(server, apiKeys, asksToCharge+`,"idempotencyTtl":"5m","idempotencyKey":"`+keys.NewSecret()[:8]+`-%d"`)
	keyed.mode = "numbered"
	// One charge each warms the caches up, as measure does for the loads that charge nothing.
	_, err := checkLoad(server, apiKeys, asksToCharge).verify(ctx, wanted...)
	return errors.Join(
		err,
		b.record(chargeOfOne)(b.charge(ctx, checkLoad(server, apiKeys[:1], asksToCharge), users[:1], 1)),
		b.record(chargeSpread)(b.charge(ctx, checkLoad(server, apiKeys, asksToCharge), users, 1)),
		b.record(checkKey)(b.measure(ctx, checkLoad(server, apiKeys, asksForScope), wanted...)),
		b.record(chargeHalf)(b.charge(ctx, checkLoad(server, apiKeys, asksToCharge, asksForScope), users, 2)),
		b.record(chargeKeyed)(b.charge(ctx, keyed, users, 1)),
	)
}

// checksOfTokens has a server of its own, as the default caches hold 10,000 keys or as many tokens, but not both.
func (b *bench) checksOfTokens(ctx context.Context) error {
	return b.withTollgate(ctx, func(server *process) error {
		l := checkLoad(server, b.people.accessTokens, asksOfToken)
		l.yardstick = bareLongJSON
		return b.record(checkToken)(b.measure(ctx, l, `"allowed":true`, `"RateLimit":`))
	})
}

// gate has a server of its own too, so that no answer is old enough to be worked out again.
func (b *bench) gate(ctx context.Context) error {
	return b.withTollgate(ctx, func(server *process) error {
		if _, err := checkLoad(server, b.people.apiKeys, asksToCharge).verify(ctx, `"allowed":true`); err != nil {
			return err
		}
		return b.throughNginx(ctx, server, b.bare)
	})
}

// throughNginx has one nginx serve the bare handler three ways: unchecked, and by the printed snippet with either server as the check.
func (b *bench) throughNginx(ctx context.Context, server, bare *process) error {
	var addresses [3]string
	for i := range addresses {
		var err error
		if addresses[i], err = freeAddress(ctx); err != nil {
			return err
		}
	}
	text := "daemon off; master_process off; pid nginx.pid; error_log stderr; events {}\nhttp {\naccess_log off;\n"
	for _, module := range []string{"client_body", "proxy", "fastcgi", "uwsgi", "scgi"} {
		text += module + "_temp_path " + module + ";\n"
	}
	text += fmt.Sprintf(`upstream bare { server %s; keepalive 64; }
server { listen %s; location / { proxy_pass http://bare; proxy_http_version 1.1; proxy_set_header Connection ""; } }
`, strings.TrimPrefix(bare.url, "http://"), addresses[0])
	for i, check := range []*process{bare, server} {
		snippet, err := exec.CommandContext(ctx, b.binary, "gate", "snippet", "api", "--config", b.people.configFile, //nolint:gosec // our own arguments
			"--listen", addresses[i+1], "--upstream", bare.url, "--tollgate", check.url).Output()
		if err != nil {
			return fmt.Errorf("print the snippet: %w", err)
		}
		text += string(snippet)
	}
	folder, err := filepath.Abs(b.scratch)
	if err == nil {
		err = os.WriteFile(filepath.Join(folder, "nginx.conf"), []byte(text+"}\n"), 0o600)
	}
	if err != nil {
		return err
	}
	program, _ := exec.LookPath("nginx")
	nginx, err := b.start(ctx, addresses[2], nil, cmp.Or(program, "/usr/sbin/nginx"), "-e", "stderr", "-p", folder, "-c", "nginx.conf")
	if err != nil {
		return err
	}
	defer nginx.stop()
	calls := func(address, path string) load {
		return load{url: "http://" + address + path, mode: "bearer", contentType: "text/plain", authorization: "none", lines: b.people.apiKeys}
	}
	return errors.Join(
		b.record(nginxAlone)(b.run(ctx, calls(addresses[0], "/v1/free"))),
		b.record(nginxBare)(b.run(ctx, calls(addresses[1], "/v1/free"))),
		b.record(gateFree)(b.run(ctx, calls(addresses[2], "/v1/free"))),
		b.record(gatePaid)(b.charge(ctx, calls(addresses[2], "/v1/paid"), b.people.userIDs, 1)),
	)
}
