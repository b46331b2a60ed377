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
// The key holds, by length, a list of groups: their first and last call's time, and their count.
const paceScript = `
local clock = redis.call('TIME')
local now = clock[1] * 1000 + math.floor(clock[2] / 1000)
local stored = redis.call('GET', KEYS[1])
local old, logs, totals, fits, longest = stored and cmsgpack.unpack(stored) or {}, {}, {}, 1, 0
for i = 2, #ARGV, 2 do
  local per, log, total = ARGV[i + 1], {}, 0
  for _, group in ipairs(old[per] or {}) do
    if group[2] + per >= now then log[#log + 1], total = group, total + group[3] end
  end
  logs[per], totals[per], longest = log, total, math.max(longest, tonumber(per))
  if total >= tonumber(ARGV[i]) then fits = 0 end
end
local reply = {fits}
for i = 2, #ARGV, 2 do
  local limit, per = tonumber(ARGV[i]), ARGV[i + 1]
  local log, total, wait = logs[per], totals[per] + fits, 0
  if fits == 1 then
    if #log == 0 or now - log[#log][1] >= per / ARGV[1] then log[#log + 1] = {now, now, 0} end
    log[#log][2], log[#log][3] = math.max(log[#log][2], now), log[#log][3] + 1
  end
  reply[i] = math.max(limit - total, 0)
  for _, group in ipairs(log) do
    total = total - group[3]
    if total < limit then wait = group[2] + per - now break end
  end
  reply[i + 1] = wait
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
	call := &paceCall{key: []string{c.prefix + "pace:" + account}, arguments: append(make([]any, 0, 1+2*len(windows)), ratelimit.Slices)}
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
