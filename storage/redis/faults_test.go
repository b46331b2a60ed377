package redis

import (
	"bytes"
	"log/slog"
	"strings"
	"testing"

	"github.com/tollgate-id/tollgate/internal/docstore/conformance"
	"github.com/tollgate-id/tollgate/test/services"
)

func TestOpenOnlyWarnsWhenRedisIsDown(t *testing.T) {
	t.Parallel()
	server := services.Redis(t)
	server.Stop()
	var logs bytes.Buffer
	node, err := Open("redis://:hunter2@"+server.Addr, slog.New(slog.NewJSONHandler(&logs, nil)))
	must(t, err)
	defer func() { must(t, node.Close()) }()
	if text := logs.String(); !strings.Contains(text, `"level":"WARN"`) || strings.Contains(text, "hunter2") {
		t.Errorf("logged %q, want a warning without the password", text)
	}
	if node.Ping(t.Context()) == nil {
		t.Error("Ping succeeded")
	}
	conformance.NewSource().WantCurrent(t, node)
}

func TestDownAndBack(t *testing.T) {
	t.Parallel()
	server := services.Redis(t)
	node := newNode(t, server.URL)
	source := cachedIn(t, node)
	server.Stop()
	revoke(t, node, source)
	source.WantCurrent(t, node)
	server.Start()
	source.Warm(t, node)
}

func TestFrozen(t *testing.T) {
	t.Parallel()
	server := services.Redis(t)
	first, second := newNode(t, server.URL), newNode(t, server.URL)
	source := cachedIn(t, first, second)
	server.Freeze()
	revoke(t, first, source)
	source.WantCurrent(t, second)
	if second.breaker.allows() {
		t.Error("later requests would wait for the frozen server too")
	}
	server.Thaw()
	source.Warm(t, second)
}

func TestFlushedDuringAFill(t *testing.T) {
	t.Parallel()
	server := services.Redis(t)
	first, second := newNode(t, server.URL), newNode(t, server.URL)
	cachedIn(t, first, second)
	source := conformance.NewSource()
	source.ReadRacing(t, second, func() {
		revoke(t, first, source)
		server.Flush()
	})
	source.WantCurrent(t, first)
	source.WantCurrent(t, second)
}

func TestRestartFromAnOldSnapshot(t *testing.T) {
	t.Parallel()
	for name, mayInfo := range map[string]string{"INFO allowed": "+info", "INFO refused": "-info"} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			server := services.Redis(t, "user default on nopass ~* +@all", "user node on >secret ~* +@all "+mayInfo)
			url := "redis://node:secret@" + server.Addr
			node := newNode(t, url)
			source := cachedIn(t, node)
			// The old value must survive the restart however slow that is.
			key := node.prefix + source.Key
			must(t, node.client.Set(t.Context(), key, `{"revision":1}`, 0).Err())
			server.Snapshot()
			revoke(t, node, source)
			server.Stop()
			server.Start()

			source.WantCurrent(t, node)
			source.WantCurrent(t, newNode(t, url))
			if node.client.Exists(t.Context(), key).Val() != 1 {
				t.Fatal("the snapshot did not bring the old value back")
			}
		})
	}
}

func TestRevokingNodeIsCutOff(t *testing.T) {
	t.Parallel()
	server := services.Redis(t)
	url, relay := services.RelayURL(t, server.URL)
	isolated, connected := newNode(t, url), newNode(t, server.URL)
	source := cachedIn(t, isolated, connected)
	relay.Cut()
	revoke(t, isolated, source)
	source.WantCurrent(t, connected)

	racing := conformance.NewSource()
	racing.ReadRacing(t, connected, func() { revoke(t, isolated, racing) })
	racing.WantCurrent(t, connected)

	revoke(t, connected, source)
	source.WantCurrent(t, isolated)
	relay.Restore()
	source.Warm(t, isolated)
}
