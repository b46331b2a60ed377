package redis

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tollgate-id/tollgate/internal/platform/docstore"
	"github.com/tollgate-id/tollgate/test/services"
	"github.com/tollgate-id/tollgate/test/storetest"
)

func TestConformance(t *testing.T) {
	d, url := deploy(t), services.Redis(t).URL
	storetest.Cache(t, storetest.Pair{First: d.server(url).DB, Second: d.server(url).DB})
}

func TestCluster(t *testing.T) {
	d, url := deploy(t), services.RedisCluster(t).URL
	storetest.Cache(t, storetest.Pair{First: d.server(url).DB, Second: d.server(url).DB})
}

func TestAWriteLeavesOtherDocumentsCached(t *testing.T) {
	d, url := deploy(t), services.Redis(t).URL
	reader, writer := d.server(url), d.command(url)
	storetest.Eventually(t, "a document to stay cached through a write", func() bool {
		kept, written := cachedIn(t, reader), cachedIn(t, reader)
		reads := kept.Reads.Load()
		revoke(t, writer.DB, written)
		written.WantCurrent(t, reader.DB)
		kept.WantCurrent(t, reader.DB)
		return kept.Reads.Load() == reads
	})
}

func TestANodeThatFallsBehindTheFeedStartsAfresh(t *testing.T) {
	d, url := deploy(t), services.Redis(t).URL+patient
	reader, writer := d.server(url), d.command(url)
	source := cachedIn(t, reader)
	keys := []string{source.Key}
	for i := range 101_000 {
		keys = append(keys, fmt.Sprint("other:", i))
	}
	source.Version.Add(1)
	require.NoError(t, writer.Invalidate(t.Context(), keys...))
	source.WantCurrent(t, reader.DB)
	assert.Less(t, writer.cache.client.XLen(t.Context(), writer.cache.feedKey()).Val(), int64(len(keys)), "the feed is not bounded")
}

func TestAnEntryThatRepeatsAnIDIsNotTakenForTheOldOne(t *testing.T) {
	d, server := deploy(t), services.Redis(t)
	cache := d.command(server.URL + patient).cache
	before := feedEnd(t, cache)
	server.Flush()
	require.NoError(t, cache.client.Do(t.Context(), "XADD", cache.feedKey(), before.id, "another nonce", "a key").Err())
	after, err := readOn(t, cache, before)
	require.NoError(t, err)
	assert.True(t, after.gap)
}

func TestNamespacesKeepDeploymentsApart(t *testing.T) {
	d, url := deploy(t), services.Redis(t).URL+patient
	staging, live := d.command(url).cache, d.command(url).cache
	staging.SetNamespace("staging")
	live.SetNamespace("live")
	start := feedEnd(t, live)
	staging.Evict(t.Context(), "theirs")
	live.Evict(t.Context(), "ours")
	latest, err := readOn(t, live, start)
	require.NoError(t, err)
	require.Len(t, latest.notices, 1)
	assert.Equal(t, wasWritten+"ours", latest.notices[0].text)
}

func TestAWriterThatIsSetUpDifferentlyStillRevokes(t *testing.T) {
	d, url := deploy(t), services.Redis(t).URL
	reader := d.server(url)
	for _, writer := range []*docstore.DB{d.open(docstore.NoCache{}), d.command(services.Redis(t).URL).DB, d.command(url + "/1").DB} {
		source := cachedIn(t, reader)
		revoke(t, writer, source)
		source.WantCurrent(t, reader.DB)
	}
}
