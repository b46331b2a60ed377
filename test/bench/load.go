package main

import (
	"bytes"
	"context"
	_ "embed"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"
)

//go:embed load.lua
var loadScript []byte

const (
	connections = 32
	formType    = "application/x-www-form-urlencoded"
)

// load is a stream of POSTs. See load.lua for the modes.
type load struct {
	url, mode, contentType, authorization string
	lines                                 []string
	// yardstick, if set, names the bare handler's load that runs just before and after this one, while server is paused.
	yardstick string
	server    *process
}

func basic(id string) string {
	return "Basic " + base64.StdEncoding.EncodeToString([]byte(id+":"+secret))
}

type result struct {
	Requests     int `json:"requests"`
	Microseconds int `json:"microseconds"`
	Bytes        int `json:"bytes"`
	Errors       int `json:"errors"`
	// P99 is in microseconds.
	P99 int `json:"p99"`
	// FirstPass is the microseconds until every line had been sent once, or 0.
	FirstPass int `json:"firstPass"`
	IDTokens  int `json:"idTokens"`
	// bare is the rate of the load's yardstick, or 0.
	bare float64
}

func (r result) rate() float64 { return float64(r.Requests) * 1e6 / float64(r.Microseconds) }

// run measures a load between two runs of its yardstick, as a machine's speed drifts from one minute to the next.
func (b *bench) run(ctx context.Context, l load) (result, error) {
	if l.yardstick == "" {
		return b.wrk(ctx, l, b.seconds)
	}
	before, err := b.measureBare(ctx, l)
	if err != nil {
		return result{}, err
	}
	r, err := b.wrk(ctx, l, b.seconds)
	if err != nil {
		return result{}, err
	}
	after, err := b.measureBare(ctx, l)
	r.bare = (before.rate() + after.rate()) / 2
	return r, err
}

// wrk fails unless every reply was a 2xx or a redirect.
func (b *bench) wrk(ctx context.Context, l load, seconds int) (result, error) {
	script, lines := filepath.Join(b.scratch, "load.lua"), filepath.Join(b.scratch, "lines")
	for path, content := range map[string][]byte{script: loadScript, lines: []byte(strings.Join(l.lines, "\n"))} {
		if err := os.WriteFile(path, content, 0o600); err != nil {
			return result{}, err
		}
	}
	output, err := exec.CommandContext(ctx, "wrk", "-t1", fmt.Sprint("-c", connections), fmt.Sprint("-d", seconds), "--timeout", "10s", //nolint:gosec // our own arguments
		"-s", script, l.url, "--", l.mode, lines, l.contentType, l.authorization).CombinedOutput()
	_, summary, _ := bytes.Cut(output, []byte("RESULT "))
	var r result
	if err != nil || json.Unmarshal(summary, &r) != nil || r.Errors > 0 || r.Requests == 0 {
		return result{}, fmt.Errorf("load on %s went wrong (%v):\n%s", l.url, err, output) //nolint:errorlint // it may be nil
	}
	return r, nil
}

// post returns the reply's body, and fails unless it is a 200.
func (l load) post(ctx context.Context, body string) ([]byte, error) {
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, l.url, strings.NewReader(body))
	if err != nil {
		return nil, err
	}
	request.Header.Set("Content-Type", l.contentType)
	request.Header.Set("Authorization", l.authorization)
	response, err := (&http.Client{Timeout: 30 * time.Second}).Do(request)
	if err != nil {
		return nil, err
	}
	defer response.Body.Close() //nolint:errcheck // read to its end
	reply, err := io.ReadAll(response.Body)
	if err == nil && response.StatusCode != http.StatusOK {
		err = fmt.Errorf("%s answered %d: %s", l.url, response.StatusCode, reply)
	}
	return reply, err
}

// verify posts every line once, and requires each reply to contain all of wanted. It returns the shortest reply's length.
func (l load) verify(ctx context.Context, wanted ...string) (int, error) {
	var shortest atomic.Int64
	err := inParallel(len(l.lines), 2, func(i int) error {
		reply, err := l.post(ctx, l.lines[i])
		for _, part := range wanted {
			if err == nil && !bytes.Contains(reply, []byte(part)) {
				err = fmt.Errorf("%s answered without %s: %s", l.url, part, reply)
			}
		}
		if length := int64(len(reply)); shortest.Load() == 0 || length < shortest.Load() {
			shortest.Store(length)
		}
		return err
	})
	return int(shortest.Load()), err
}

// measure checks every reply once beforehand, which also warms the server up.
// wrk cannot read replies without slowing down, so during the load only their status and size are checked.
func (b *bench) measure(ctx context.Context, l load, wanted ...string) (result, error) {
	shortest, err := l.verify(ctx, wanted...)
	if err != nil {
		return result{}, err
	}
	r, err := b.run(ctx, l)
	if err == nil && r.Bytes/r.Requests < shortest {
		err = fmt.Errorf("replies from %s were shorter under load than the right ones", l.url)
	}
	return r, err
}

func inParallel(count, workers int, work func(i int) error) error {
	group, ctx := errgroup.WithContext(context.Background())
	group.SetLimit(workers)
	for i := 0; i < count && ctx.Err() == nil; i++ {
		group.Go(func() error { return work(i) })
	}
	return group.Wait()
}
