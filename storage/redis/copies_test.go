package redis

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tollgate-id/tollgate/storage/internal/recordcache"
	"github.com/tollgate-id/tollgate/test/services"
	"github.com/tollgate-id/tollgate/test/storetest"
)

// sharedBy returns a document that the node has left in Redis, and the names of all copies there.
func sharedBy(t *testing.T, n node) (*storetest.Source, []string) {
	t.Helper()
	source := cachedIn(t, n)
	require.NotEmpty(t, n.cache.catchUp())
	names := n.cache.client.Keys(t.Context(), n.cache.prefix+"{*").Val()
	require.NotEmpty(t, names)
	return source, names
}

// started returns a new node once it uses its cache.
func (d deployment) started(url string) node {
	n := d.server(url)
	storetest.Eventually(d.t, "a lease", n.cache.upToDate)
	return n
}

func TestANodeThatStartsLaterReadsNoStore(t *testing.T) {
	for name, url := range map[string]func(*testing.T) string{
		"one server": func(t *testing.T) string { return services.Redis(t).URL + patient },
		"cluster":    func(t *testing.T) string { return services.RedisCluster(t).URL },
	} {
		t.Run(name, func(t *testing.T) {
			d, url := deploy(t), url(t)
			first := d.started(url)
			storetest.Eventually(t, "a record and a result from Redis", func() bool {
				source := cachedIn(t, first)
				witness := first.NewSharedWitness(source.Key)
				witness.Watch(source.Entry())
				witness.Share([]byte("the result"))
				others := make([]string, 2*pageSize)
				for i := range others {
					others[i] = fmt.Sprint("other:", i)
				}
				first.Evict(t.Context(), others...)
				first.cache.catchUp()

				later, reads := d.started(url), source.Reads.Load()
				source.WantCurrent(t, later.DB)
				result, adopted := later.Adopt(source.Key)
				if source.Reads.Load() != reads || !later.Holds(adopted) {
					return false
				}
				assert.Equal(t, "the result", string(result))
				revoke(t, first.DB, source)
				assert.False(t, later.Holds(adopted))
				result, _ = later.Adopt(source.Key)
				assert.Nil(t, result)
				return true
			})
		})
	}
}

func TestCopiesExpireAndShowNothing(t *testing.T) {
	d := deploy(t)
	n := d.started(services.Redis(t).URL + patient)
	source, names := sharedBy(t, n)
	for _, name := range names {
		left := n.cache.client.PTTL(t.Context(), name).Val()
		assert.True(t, left > 0 && left <= recordcache.MaxAge, left)
		stored := name + n.cache.client.Get(t.Context(), name).Val()
		assert.NotContains(t, stored, source.Key)
		assert.NotContains(t, stored, "revision")
	}
}

func TestACopyThatIsPutBackStaysDead(t *testing.T) {
	d, url := deploy(t), services.Redis(t).URL+patient
	first, ctx := d.started(url), t.Context()
	source, names := sharedBy(t, first)
	client, warm := first.cache.client, d.started(url)
	old := client.Get(ctx, names[0]).Val()
	revoke(t, first.DB, source)
	for _, n := range []node{warm, d.started(url), first} {
		require.NoError(t, client.Set(ctx, names[0], old, 0).Err())
		source.WantCurrent(t, n.DB)
		n.cache.catchUp()
	}
}

func TestACopyOpensOnlyUnderItsOwnNameAndKeys(t *testing.T) {
	d, url := deploy(t), services.Redis(t).URL+patient
	first, ctx := d.started(url), t.Context()
	source, names := sharedBy(t, first)
	client, other := first.cache.client, storetest.NewSource()
	other.Version.Store(7)
	require.NoError(t, client.Copy(ctx, names[0], first.cache.feed.(*feed).copies+d.cipher.Text("record "+other.Key), 0, true).Err())
	other.WantCurrent(t, first.DB)

	sealed := []byte(client.Get(ctx, names[0]).Val())
	sealed[len(sealed)/2]++
	require.NoError(t, client.Set(ctx, names[0], sealed, 0).Err())
	source.Version.Add(1) // unannounced, so only the store knows
	source.WantCurrent(t, d.started(url).DB)

	source.Version.Add(1)
	d.cipher = newCipher(t)
	source.WantCurrent(t, d.started(url).DB)
}

func TestARedisThatRefusesCopiesStillServesTheFeed(t *testing.T) {
	for _, refused := range []string{"-set -mget", "-xgroup", "-xinfo"} {
		t.Run(refused, func(t *testing.T) {
			d, server := deploy(t), services.Redis(t, "user default on nopass ~* +@all", "user node on >secret ~* +@all "+refused)
			url := "redis://node:secret@" + server.Addr + patient
			reader, writer := d.server(url), d.server(url)
			source := cachedIn(t, reader, writer)
			revoke(t, writer.DB, source)
			source.WantCurrent(t, reader.DB)
		})
	}
}
