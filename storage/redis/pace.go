package redis

import (
	"context"
	"time"

	goredis "github.com/redis/go-redis/v9"

	"github.com/tollgate-id/tollgate/internal/platform/ratelimit"
	"github.com/tollgate-id/tollgate/internal/platform/tracing"
)

// paceScript is package ratelimit's sliding windows, on Redis's clock so that the nodes' need not agree.
// It takes the number of slices, and then each window's limit and length in milliseconds.
// The key holds, by length, a total and its groups. Those are packed, as a call looks only at the oldest and the newest:
// three doubles each, for the times of the first and the last call, and their count.
const paceScript = `
local clock = redis.call('TIME')
local now = clock[1] * 1000 + math.floor(clock[2] / 1000)
local stored = redis.call('GET', KEYS[1])
local old, logs, fits, longest = stored and cmsgpack.unpack(stored) or {}, {}, 1, 0
for i = 2, #ARGV, 2 do
  local per, log, at = tonumber(ARGV[i + 1]), old[ARGV[i + 1]] or {0, ''}, 1
  while at < #log[2] do
    local _, last, count, after = struct.unpack('ddd', log[2], at)
    if last + per >= now then break end
    log[1], at = log[1] - count, after
  end
  logs[ARGV[i + 1]], log[2], longest = log, string.sub(log[2], at), math.max(longest, per)
  if log[1] >= tonumber(ARGV[i]) then fits = 0 end
end
local reply = {fits}
for i = 2, #ARGV, 2 do
  local limit, per, log = tonumber(ARGV[i]), tonumber(ARGV[i + 1]), logs[ARGV[i + 1]]
  if fits == 1 then
    local groups, first, last, count = log[2], -per
    if groups ~= '' then first, last, count = struct.unpack('ddd', groups, #groups - 23) end
    if now - first < per / ARGV[1] then groups = string.sub(groups, 1, -25) else first, last, count = now, now, 0 end
    log[1], log[2] = log[1] + 1, groups .. struct.pack('ddd', first, math.max(last, now), count + 1)
  end
  local total, at = log[1], 1
  reply[i], reply[i + 1] = math.max(limit - total, 0), 0
  while at < #log[2] do
    local _, last, count, after = struct.unpack('ddd', log[2], at)
    total, at = total - count, after
    if total < limit then reply[i + 1] = last + per - now break end
  end
end
if fits == 1 then redis.call('SET', KEYS[1], cmsgpack.pack(logs), 'PX', longest + 1) end
return reply`

// paceCall is one account's call, on its way to Redis with others.
type paceCall struct {
	key       []string
	arguments []any
	// numbers is the script's reply, or nil.
	numbers []int64
}

// Pace counts a call in windows that all nodes share, unless one is full or Redis is unavailable.
func (c *Cache) Pace(ctx context.Context, account string, windows []ratelimit.Window) (rooms []ratelimit.Room, allowed, ok bool) {
	if !c.counting.allows() {
		return nil, false, false
	}
	call := &paceCall{key: []string{c.prefix + "calls:" + account}, arguments: append(make([]any, 0, 1+2*len(windows)), ratelimit.Slices)}
	for _, window := range windows {
		call.arguments = append(call.arguments, window.Limit, window.Per.Milliseconds())
	}
	span := tracing.Begin(ctx, tracing.Work{Kind: tracing.Redis, Operation: "pace"})
	c.paces.join(func(calls *[]*paceCall) { *calls = append(*calls, call) }).wait()
	span.End(nil)
	numbers := call.numbers
	if len(numbers) != len(call.arguments) {
		return nil, false, false
	}
	for i := 1; i < len(numbers); i += 2 {
		rooms = append(rooms, ratelimit.Room{Left: int(numbers[i]), Wait: time.Duration(numbers[i+1]) * time.Millisecond})
	}
	return rooms, numbers[0] == 1, true
}

func (c *Cache) runPaces(calls *[]*paceCall) {
	if !c.counting.allows() {
		return
	}
	ctx, cancel := c.bounded(context.Background())
	defer cancel()
	if unknown := c.sendPaces(ctx, *calls, c.pacing.EvalSha); unknown != nil {
		c.sendPaces(ctx, unknown, c.pacing.Eval)
	}
}

// sendPaces returns the calls whose server did not know the script.
func (c *Cache) sendPaces(ctx context.Context, calls []*paceCall, eval func(context.Context, goredis.Scripter, []string, ...any) *goredis.Cmd) (unknown []*paceCall) {
	pipe, replies := c.client.Pipeline(), make([]*goredis.Cmd, len(calls))
	for i, call := range calls {
		replies[i] = eval(ctx, pipe, call.key, call.arguments...)
	}
	_, _ = pipe.Exec(ctx) // each reply has its own error
	for i, call := range calls {
		var err error
		if call.numbers, err = replies[i].Int64Slice(); goredis.HasErrorPrefix(err, "NOSCRIPT") {
			unknown = append(unknown, call)
		} else {
			c.counting.record(err)
		}
	}
	return unknown
}
