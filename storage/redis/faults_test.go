package redis

import (
	"bytes"
	"context"
	"log/slog"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tollgate-id/tollgate/internal/platform/docstore"
	"github.com/tollgate-id/tollgate/test/services"
	"github.com/tollgate-id/tollgate/test/storetest"
)

func TestOpenOnlyWarnsWhenRedisIsDown(t *testing.T) {
	d, server := deploy(t), services.Redis(t)
	server.Stop()
	var logs bytes.Buffer
	cache, err := Open("redis://:hunter2@"+server.Addr, 1000, slog.New(slog.NewJSONHandler(&logs, nil)))
	require.NoError(t, err)
	assert.Contains(t, logs.String(), `"level":"WARN"`)
	assert.NotContains(t, logs.String(), "hunter2")
	assert.Error(t, cache.Check(t.Context()))
	storetest.NewSource().WantCurrent(t, d.open(cache))
}

func TestARedisThatRefusesINFOIsNotReliedOn(t *testing.T) {
	d, server := deploy(t), services.Redis(t, "user default on nopass ~* +@all", "user node on >secret ~* +@all -info")
	n, source := d.server("redis://node:secret@"+server.Addr+patient), storetest.NewSource()
	assert.ErrorContains(t, n.cache.Check(t.Context()), "INFO")
	source.WantCurrent(t, n.DB)
	source.Version.Add(1)
	source.WantCurrent(t, n.DB)
}

func TestAReplicaIsNotReliedOn(t *testing.T) {
	d, group := deploy(t), services.RedisSentinel(t)
	primary, replica := d.command(group.Primary.URL+patient).cache, d.command(group.Replica.URL+patient).cache
	start := feedEnd(t, primary)
	storetest.Eventually(t, "the replica to have the feed", func() bool { return replica.client.XLen(t.Context(), replica.feedKey()).Val() > 0 })
	_, err := readOn(t, replica, start)
	assert.ErrorContains(t, err, "not a primary")
}

func TestDownAndBack(t *testing.T) {
	d, server := deploy(t), services.Redis(t)
	first, second := d.server(server.URL), d.server(server.URL)
	source := cachedIn(t, first, second)
	server.Stop()
	revoke(t, first.DB, source)
	source.WantCurrent(t, second.DB)
	server.Start()
	source.Warm(t, second.DB)
}

func TestFrozen(t *testing.T) {
	d, server := deploy(t), services.Redis(t)
	first, second := d.server(server.URL), d.server(server.URL)
	source := cachedIn(t, first, second)
	server.Freeze()
	revoke(t, first.DB, source)
	source.WantCurrent(t, second.DB)
	storetest.Eventually(t, "requests to stop waiting for Redis", func() bool { return !second.cache.breaker.allows() })
	server.Thaw()
	source.Warm(t, second.DB)
}

func TestFlushedBeforeANodeHasHeard(t *testing.T) {
	d, server := deploy(t), services.Redis(t)
	reader, writer := d.server(server.URL), d.command(server.URL)
	for range 3 {
		source := cachedIn(t, reader)
		revoke(t, writer.DB, source)
		server.Flush()
		source.WantCurrent(t, reader.DB)
	}
}

func TestRestartFromAnOldSnapshot(t *testing.T) {
	d, server := deploy(t), services.Redis(t)
	reader, writer := d.server(server.URL), d.command(server.URL)
	source := cachedIn(t, reader)
	reader.stall() // so that it does not hear of the write, and finds its position in the snapshot
	server.Snapshot()
	revoke(t, writer.DB, source)
	server.Stop()
	server.Start()
	source.WantCurrent(t, reader.DB)
	storetest.Eventually(t, "the node to reach Redis", func() bool { return reader.cache.catchUp() != "" })
	source.WantCurrent(t, reader.DB)
}

// cutOneOff has two nodes cache a document, and then cuts the first one's way to Redis.
func cutOneOff(t *testing.T) (isolated, connected node, source *storetest.Source, relay *services.TCPRelay) {
	d, server := deploy(t), services.Redis(t)
	url, relay := services.RelayURL(t, server.URL)
	isolated, connected = d.server(url), d.server(server.URL)
	source = cachedIn(t, isolated, connected)
	relay.Cut()
	return isolated, connected, source, relay
}

func TestRevokingNodeIsCutOff(t *testing.T) {
	isolated, connected, source, relay := cutOneOff(t)
	revoke(t, isolated.DB, source)
	source.WantCurrent(t, connected.DB)

	racing := storetest.NewSource()
	racing.ReadRacing(t, connected.DB, func() { revoke(t, isolated.DB, racing) })
	racing.WantCurrent(t, connected.DB)

	revoke(t, connected.DB, source)
	source.WantCurrent(t, isolated.DB)
	relay.Restore()
	source.Warm(t, isolated.DB)
}

func TestALazyWriteThatCouldNotBeAnnouncedShowsSoon(t *testing.T) {
	isolated, connected, source, _ := cutOneOff(t)
	source.Version.Add(1)
	isolated.Evict(t.Context(), source.Key)
	storetest.Eventually(t, "the new version", func() bool { return source.Read(t, connected.DB) == 2 })
}

func TestANodeThatCannotRenewItsLeaseStopsCaching(t *testing.T) {
	d, server := deploy(t), services.Redis(t)
	url, relay := services.RelayURL(t, server.URL)
	reader, writer := d.server(server.URL), d.command(url)
	source := cachedIn(t, reader)
	witness := source.Witness(t, reader.DB)
	reader.stall()
	relay.Cut()
	revoke(t, writer.DB, source)
	assert.False(t, reader.Holds(witness))
	source.WantCurrent(t, reader.DB)
}

func TestAWriterThatDiesLeavesNoOldValueBehind(t *testing.T) {
	d, url := deploy(t), services.Redis(t).URL+patient
	reader, dying, rival := d.server(url), d.command(url), d.command(url)
	source := cachedIn(t, reader)
	dying.cache.Foretell(t.Context(), source.Key)
	rival.cache.Foretell(t.Context(), source.Key)
	revoke(t, rival.DB, source)

	source.WantCurrent(t, reader.DB)
	witness := reader.NewWitness()
	witness.Watch(source.Entry())
	source.WantCurrent(t, reader.DB)
	source.Version.Add(1)
	source.WantCurrent(t, reader.DB)
	assert.False(t, reader.Holds(witness))

	revoke(t, dying.DB, source)
	source.Warm(t, reader.DB)
}

// mute stands for a process that dies between a write and its announcement.
type mute struct{ *Cache }

func (m mute) Invalidate(ctx context.Context, _ ...string) string {
	return m.announce(ctx, wasWritten, nil)
}

func TestEveryKindOfWriteIsForetold(t *testing.T) {
	d, url := deploy(t), services.Redis(t).URL+patient
	type note struct {
		docstore.Meta
		Text string
	}
	declare := func(db *docstore.DB) docstore.Collection[note] {
		notes := docstore.Declare[note](db, docstore.Schema{Table: "notes", Caching: docstore.CacheAbsentToo})
		require.NoError(t, db.Prepare(t.Context()))
		return notes
	}
	cache, err := Open(url, 1000, slog.New(slog.DiscardHandler))
	require.NoError(t, err)
	server, ctx := d.server(url), t.Context()
	reader, writer := declare(server.DB), declare(d.open(mute{cache}))
	for _, id := range []string{"updated", "among others", "deleted"} {
		require.NoError(t, reader.Insert(ctx, &note{Meta: docstore.Meta{ID: id}}))
	}
	edit := func(n *note) error { n.Text = "new"; return nil }
	for id, write := range map[string]func(id string) error{
		"inserted":     func(id string) error { return writer.Insert(ctx, &note{Meta: docstore.Meta{ID: id}}) },
		"updated":      func(id string) error { _, err := writer.Update(ctx, id, edit); return err },
		"among others": func(id string) error { _, err := writer.UpdateEach(ctx, []string{id}, edit); return err },
		"deleted":      func(id string) error { return writer.Delete(ctx, id) },
	} {
		cachedIn(t, server)
		before, _ := reader.Cached(ctx, id)
		require.NoError(t, write(id))
		after, _ := reader.Cached(ctx, id)
		assert.NotEqual(t, before, after, id)
	}
}

func TestTwoPrimariesAtOnce(t *testing.T) {
	d := deploy(t)
	old := d.server(services.Redis(t).URL)
	source := cachedIn(t, old)
	old.stall() // its lease runs on while the store changes sides
	successor := d.server(services.Redis(t).URL)
	cachedIn(t, successor)
	revoke(t, successor.DB, source)
	source.WantCurrent(t, old.DB)

	source.Warm(t, successor.DB)
	revoke(t, old.DB, source)
	source.WantCurrent(t, successor.DB)
}

func TestSentinelFailover(t *testing.T) {
	d, group := deploy(t), services.RedisSentinel(t)
	first, second := d.server(group.URL), d.server(group.URL)
	source := cachedIn(t, first, second)
	revoke(t, first.DB, source)
	source.WantCurrent(t, second.DB)

	group.Primary.Stop()
	revoke(t, first.DB, source)
	source.Warm(t, second.DB)
	revoke(t, first.DB, source)
	source.WantCurrent(t, second.DB)
}
