package redis

import (
	"context"
	"crypto/rand"
	"errors"
	"strconv"

	goredis "github.com/redis/go-redis/v9"
)

// A notice is one of these, and then a key.
const (
	writeBegins = "<"
	writeEnded  = ">"
	wasWritten  = "="
)

// feedPrelude names the server by its replication ID, which is new after a
// restart or a promotion: the two ways in which it can lack an entry that it
// confirmed. A replica shares its primary's ID and lags, so it is refused.
//
// An entry is a nonce and a notice. The nonce tells it from one that got the same stream ID after a flush.
const feedPrelude = `
local server = string.match(redis.call('INFO', 'replication'), 'role:master.-master_replid:(%x+)')
if not server then return redis.error_reply('READONLY this server is not a primary') end
local function append(nonce, key)
  local id = redis.call('XADD', KEYS[1], 'MAXLEN', '~', 10000, '*', nonce, key)
  redis.call('EXPIRE', KEYS[1], 86400)
  return id
end
`

// announceScript takes a nonce and the notices.
const announceScript = feedPrelude + `
for i = 2, #ARGV do append(ARGV[1], ARGV[i]) end
return {server}`

// readScript takes a position and a fresh nonce. If the position is gone, it starts a new one with that nonce.
const readScript = feedPrelude + `
local entries = redis.call('XRANGE', KEYS[1], ARGV[1], '+')
local first, last = entries[1], entries[#entries]
if not first or first[1] ~= ARGV[1] or first[2][1] ~= ARGV[2] then
  return {server, append(ARGV[3], '` + wasWritten + `'), ARGV[3]}
end
local reply = {server, last[1], last[2][1]}
for i = 2, #entries do reply[i + 2] = entries[i][2][2] end
return reply`

// feed is the Redis stream of the keys that have been written.
type feed struct {
	client              goredis.UniversalClient
	key                 string
	announcing, reading *goredis.Script
	// database is part of the channel's name, since each has a stream of its own.
	database string
}

func newFeed(client goredis.UniversalClient) feed {
	f := feed{client: client, announcing: goredis.NewScript(announceScript), reading: goredis.NewScript(readScript), database: "0"}
	if single, ok := client.(*goredis.Client); ok {
		f.database = strconv.Itoa(single.Options().DB)
	}
	return f
}

// position is the last entry that a node has read. The zero position is in no feed.
type position struct{ id, nonce string }

// news is what has happened since a position.
type news struct {
	channel string
	end     position
	notices []string
	// gap reports that the position was gone, so that any key may have been written.
	gap bool
}

// announce returns the channel on which the keys can now be read.
func (f feed) announce(ctx context.Context, kind string, keys ...string) (channel string, err error) {
	arguments := append(make([]any, 0, 1+len(keys)), rand.Text())
	for _, key := range keys {
		arguments = append(arguments, kind+key)
	}
	channel, _, err = f.run(ctx, f.announcing, 0, arguments...)
	return channel, err
}

func (f feed) read(ctx context.Context, from position) (news, error) {
	if from.id == "" {
		from.id = "+"
	}
	fresh := rand.Text()
	channel, reply, err := f.run(ctx, f.reading, 2, from.id, from.nonce, fresh)
	if err != nil {
		return news{}, err
	}
	return news{channel: channel, end: position{id: reply[0], nonce: reply[1]}, notices: reply[2:], gap: reply[1] == fresh}, nil
}

// run returns a script's reply, which has at least the given length after the server's name.
func (f feed) run(ctx context.Context, script *goredis.Script, length int, arguments ...any) (channel string, rest []string, err error) {
	reply, err := script.Run(ctx, f.client, []string{f.key}, arguments...).StringSlice()
	if err != nil {
		return "", nil, err
	}
	if len(reply) <= length {
		return "", nil, errors.New("a script's reply is too short")
	}
	return reply[0] + "/" + f.database, reply[1:], nil
}
