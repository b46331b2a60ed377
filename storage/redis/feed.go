package redis

import (
	"context"
	"crypto/rand"
	"errors"
	"strconv"
	"strings"

	goredis "github.com/redis/go-redis/v9"

	"github.com/tollgate-id/tollgate/internal/platform/docstore"
	"github.com/tollgate-id/tollgate/storage/internal/recordcache"
)

// A notice is one of these, and then a key.
const (
	writeBegins = "<"
	writeEnded  = ">"
	wasWritten  = "="
)

const (
	// feedLength takes about 8 MB. A node that starts can use the copies that were made within it.
	feedLength = "100000"
	// pageSize keeps a script short, as Redis does nothing else meanwhile.
	pageSize = 1000
)

// feedPrelude names the server by its replication ID, which is new after a
// restart or a promotion: the two ways in which it can lack an entry that it
// confirmed. A replica shares its primary's ID and lags, so it is refused.
//
// An entry is a nonce and a notice. The nonce tells it from one that got the same stream ID after a flush.
const feedPrelude = `
local info = redis.call('INFO', 'replication')
local _, at = string.find(info, 'master_replid:', 1, true)
if not at or not string.find(info, 'role:master', 1, true) then return redis.error_reply('READONLY this server is not a primary') end
local server = string.match(info, '%x+', at + 1)
local function append(nonce, key)
  return redis.call('XADD', KEYS[1], 'MAXLEN', '~', ` + feedLength + `, '*', nonce, key)
end
`

// announceScript takes a nonce and the notices.
const announceScript = feedPrelude + `
for i = 2, #ARGV do append(ARGV[1], ARGV[i]) end
redis.call('EXPIRE', KEYS[1], 86400)
return {server}`

// readScript takes a position and a count. It gives the new position and each notice after its ID, or nothing if the position is gone.
const readScript = feedPrelude + `
local entries = redis.call('XRANGE', KEYS[1], ARGV[1], '+', 'COUNT', ARGV[3] + 1)
local first, last = entries[1], entries[#entries]
if not first or first[1] ~= ARGV[1] or first[2][1] ~= ARGV[2] then return {server} end
local reply = {server, last[1], last[2][1]}
for i = 2, #entries do reply[2 * i], reply[2 * i + 1] = entries[i][1], entries[i][2][2] end
return reply`

// joinScript takes a nonce, and how many seconds to go back. It gives a position, and the stream's name or "".
// That name is a consumer group's, which nobody reads through: it is the one thing that lasts exactly as long as a stream.
const joinScript = feedPrelude + `
local start = {append(ARGV[1], '` + wasWritten + `'), {ARGV[1]}}
redis.call('EXPIRE', KEYS[1], 86400)
if ARGV[2] ~= '0' then
  local back = string.format('%d000', tonumber(string.sub(start[1], 1, string.find(start[1], '-', 1, true) - 4)) - ARGV[2])
  start = redis.call('XREVRANGE', KEYS[1], back, '-', 'COUNT', 1)[1] or redis.call('XRANGE', KEYS[1], '-', '+', 'COUNT', 1)[1]
end
local groups, name = redis.pcall('XINFO', 'GROUPS', KEYS[1]), ''
if groups[1] then name = groups[1][2]
elseif not groups.err and not redis.pcall('XGROUP', 'CREATE', KEYS[1], ARGV[1], '$').err then name = ARGV[1] end
return {server, start[1], start[2][1], name}`

// server is all that the cache asks of Redis. Every reply names the channel that it came from.
type server interface {
	// announce appends notices to the feed.
	announce(ctx context.Context, kind string, keys ...string) (channel string, err error)
	// join returns a position to read on from: the feed's end, or with lookBack one before any copy that has not expired.
	join(ctx context.Context, lookBack bool) (at position, stream string, err error)
	// exchange stores and gets copies, and then reads a page of the feed. A copy that is missing is "".
	exchange(ctx context.Context, from position, put []sealedCopy, get []string) (news, []string, error)
}

// position is the last entry that a node has read.
type position struct{ id, nonce string }

// news is what has happened since a position.
type news struct {
	channel string
	end     position
	notices []notice
	// gap reports that the position was gone, so that any key may have been written.
	gap bool
}

type notice struct{ id, text string }

// feed is the server: a Redis stream of the keys that have been written, and the copies beside it.
type feed struct {
	client                       goredis.UniversalClient
	key                          string
	announcing, reading, joining *goredis.Script
	// copies starts their keys. Its tag keeps them on the feed's primary in a cluster, so that the two fail together.
	copies string
	// database is part of the channel's name, since each has a stream of its own.
	database string
}

func newFeed(client goredis.UniversalClient, prefix string) *feed {
	f := &feed{
		client: client, key: prefix + "written", copies: prefix + "{" + prefix + "written}", database: "0",
		announcing: goredis.NewScript(announceScript), reading: goredis.NewScript(readScript), joining: goredis.NewScript(joinScript),
	}
	if single, ok := client.(*goredis.Client); ok {
		f.database = strconv.Itoa(single.Options().DB)
	}
	return f
}

func (f *feed) announce(ctx context.Context, kind string, keys ...string) (channel string, err error) {
	arguments := append(make([]any, 0, 1+len(keys)), rand.Text())
	for _, key := range keys {
		arguments = append(arguments, kind+key)
	}
	channel, _, err = f.parse(f.announcing.Run(ctx, f.client, []string{f.key}, arguments...), 0)
	return channel, err
}

func (f *feed) join(ctx context.Context, lookBack bool) (at position, stream string, err error) {
	seconds := 0
	if lookBack {
		seconds = int(docstore.MaxLag.Seconds())
	}
	_, reply, err := f.parse(f.joining.Run(ctx, f.client, []string{f.key}, rand.Text(), seconds), 3)
	if err != nil {
		return position{}, "", err
	}
	return position{id: reply[0], nonce: reply[1]}, reply[2], nil
}

func (f *feed) exchange(ctx context.Context, from position, put []sealedCopy, get []string) (news, []string, error) {
	feedKey, arguments := []string{f.key}, []any{from.id, from.nonce, pageSize}
	var read *goredis.Cmd
	copies := make([]string, len(get))
	if len(put)+len(get) > 0 {
		pipe := f.client.Pipeline()
		for _, each := range put {
			pipe.Set(ctx, f.copies+each.name, each.sealed, recordcache.MaxAge)
		}
		got := f.queueGet(ctx, pipe, get)
		read = f.reading.EvalSha(ctx, pipe, feedKey, arguments...)
		_, _ = pipe.Exec(ctx) // a Redis that is too full for copies still serves the feed, whose error is in read
		for i, value := range got.Val() {
			copies[i], _ = value.(string)
		}
	}
	if read == nil || goredis.HasErrorPrefix(read.Err(), "NOSCRIPT") {
		read = f.reading.Run(ctx, f.client, feedKey, arguments...)
	}
	channel, reply, err := f.parse(read, 0)
	if err != nil || len(reply) < 2 {
		return news{channel: channel, gap: true}, nil, err
	}
	latest := news{channel: channel, end: position{id: reply[0], nonce: reply[1]}}
	for i := 3; i < len(reply); i += 2 {
		latest.notices = append(latest.notices, notice{id: reply[i-1], text: reply[i]})
	}
	return latest, copies, nil
}

func (f *feed) queueGet(ctx context.Context, pipe goredis.Pipeliner, names []string) *goredis.SliceCmd {
	if len(names) == 0 {
		return new(goredis.SliceCmd)
	}
	keys := make([]string, len(names))
	for i, name := range names {
		keys[i] = f.copies + name
	}
	return pipe.MGet(ctx, keys...)
}

// parse returns a script's reply, which has at least the given length after the server's name.
func (f *feed) parse(ran *goredis.Cmd, length int) (channel string, rest []string, err error) {
	reply, err := ran.StringSlice()
	if err != nil {
		return "", nil, err
	}
	if len(reply) <= length {
		return "", nil, errors.New("a script's reply is too short")
	}
	return reply[0] + "/" + f.database, reply[1:], nil
}

// rank orders the entries of one stream. It is lastRank for an ID that does not fit.
type rank uint64

const lastRank = ^rank(0)

func rankOf(id string) rank {
	first, second, _ := strings.Cut(id, "-")
	milliseconds, err := strconv.ParseUint(first, 10, 44)
	sequence, err2 := strconv.ParseUint(second, 10, 20)
	if err != nil || err2 != nil {
		return lastRank
	}
	return rank(milliseconds<<20 | sequence)
}
