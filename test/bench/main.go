// Command bench measures Tollgate beside a bare net/http handler and npm's
// oidc-provider, in turn and on loopback, and prints the ratios. Run it with make bench.
package main

import (
	"context"
	"flag"
	"fmt"
	"os"
	"os/signal"
	"slices"
)

const (
	tokenPath      = "/oauth2/token"
	introspectPath = "/oauth2/introspect"
)

type bench struct {
	binary  string
	seconds int
	// only, if set, names the one part to measure.
	only    string
	scratch string
	people  *population
	bare    *process
	// samples has a value from each round, by name.
	samples map[string][]float64
	// prefix starts the names of this bench's samples.
	prefix string
}

func main() {
	b := &bench{samples: map[string][]float64{}}
	flag.StringVar(&b.binary, "binary", "./tollgate", "the server to measure")
	flag.IntVar(&b.seconds, "seconds", 5, "the length of each load")
	rounds := flag.Int("rounds", 3, "how often to measure everything; the median is shown")
	flag.StringVar(&b.only, "only", "", "measure one part: tokens, checks, postgres, or scale, which is otherwise left out")
	bare := flag.String("bare", "", "only serve the bare handler on this address")
	flag.Parse()

	var err error
	if *bare != "" {
		err = serveBare(*bare)
	} else {
		err = b.runAll(*rounds)
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func (b *bench) runAll(rounds int) error {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	// Not the system's temporary folder, which may be in memory and make syncing free.
	err := os.MkdirAll(".cache", 0o700)
	if err == nil {
		b.scratch, err = os.MkdirTemp(".cache", "bench-")
	}
	if err != nil {
		return err
	}
	defer os.RemoveAll(b.scratch) //nolint:errcheck // scratch

	if b.bare, err = b.startBare(ctx); err != nil {
		return err
	}
	defer b.bare.stop()
	if b.only == "scale" {
		return b.atScale(ctx, rounds)
	}
	fmt.Fprintf(os.Stderr, "storing %d users with their tokens\n", liveTokens)
	if b.people, err = seed(ctx, b.scratch, 1, ""); err != nil {
		return err
	}
	tokens, checks := []step{b.embedded, b.withRedis, b.peer}, []step{b.checks, b.checksOfTokens, b.gate}
	switch b.only {
	case "tokens":
		return b.repeat(ctx, rounds, tokens)
	case "checks":
		return b.repeat(ctx, rounds, checks)
	case "postgres":
		tokens, checks = nil, nil
	case "":
	default:
		return fmt.Errorf("there is no part called %q", b.only)
	}
	return b.withPostgres(ctx, func(shared *bench) error {
		cold := func(ctx context.Context) error { return shared.warmAndCold(ctx) }
		return b.repeat(ctx, rounds, slices.Concat(tokens, checks, []step{shared.embedded, cold, shared.checks, shared.checksOfTokens, shared.gate}))
	})
}

type step func(context.Context) error

func (b *bench) repeat(ctx context.Context, rounds int, steps []step) error {
	for round := range rounds {
		fmt.Fprintf(os.Stderr, "round %d of %d\n", round+1, rounds)
		for _, step := range steps {
			if err := step(ctx); err != nil {
				return err
			}
		}
	}
	b.report("SQLite")
	shared := bench{samples: b.samples, prefix: onPostgres}
	shared.report("PostgreSQL and Redis")
	return nil
}

func (b *bench) note(name string, value float64) {
	b.samples[b.prefix+name] = append(b.samples[b.prefix+name], value)
}

// record keeps a load's rate, its p99 and its share of the bare handler's rate, and passes err on.
func (b *bench) record(name string) func(result, error) error {
	return func(r result, err error) error {
		if err == nil {
			b.note(name, r.rate())
			b.note(name+" p99", float64(r.P99)/1000)
			if r.bare > 0 {
				b.note(name+ofBare, 100*r.rate()/r.bare)
			}
		}
		return err
	}
}
