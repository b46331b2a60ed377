package ratelimit

import (
	"context"
	"slices"
	"sync"
	"time"
)

// Slices bounds what is kept of a Window. Calls within Per/Slices of each other are
// remembered as one group, until the last of them is Per old: so a limit can hold a
// call back that much too long, and never lets one too many through.
const Slices = 64

// Window allows Limit calls in any stretch of Per, so that no edge lets a second burst through.
type Window struct {
	Limit int
	Per   time.Duration
}

// Room is what is left of a Window.
type Room struct {
	Left int
	// Wait is the time until more is.
	Wait time.Duration
}

// Pace counts a call in all of an account's windows, or in none if one of them is full. The scale does not apply.
func (l *Limiter) Pace(ctx context.Context, account string, windows []Window) (rooms []Room, allowed bool) {
	local, known := l.paces.Get(account)
	if !known {
		local = l.paces.Update(account, func(old *pace) *pace {
			if old == nil {
				return &pace{}
			}
			return old
		})
	}
	shared := false
	if l.shared != nil {
		if rooms, allowed, shared = l.shared.Pace(ctx, account, windows); shared && !allowed {
			return rooms, false
		}
	}
	// Also beside Redis, so that losing that does not start the windows afresh.
	own, fits := local.take(l.now, windows, shared)
	if shared {
		return rooms, true
	}
	return own, fits
}

// pace is one account's recent calls on this node.
type pace struct {
	mu   sync.Mutex
	logs []callLog
}

// callLog is the calls of the last per, oldest first.
type callLog struct {
	per    time.Duration
	total  int
	groups []callGroup
	// opened is the time of the first call in the newest group.
	opened int64
}

// callGroup has the time of its last call. Times are in Unix nanoseconds.
type callGroup struct {
	last  int64
	count int
}

func (p *pace) take(clock func() time.Time, windows []Window, regardless bool) (rooms []Room, fits bool) {
	p.mu.Lock()
	defer p.mu.Unlock()
	now := clock().UnixNano()
	p.follow(windows)
	fits = true
	for i, window := range windows {
		p.logs[i].forget(now)
		fits = fits && p.logs[i].total < window.Limit
	}
	rooms = make([]Room, len(windows))
	for i, window := range windows {
		if fits || regardless {
			p.logs[i].add(now)
		}
		rooms[i] = p.logs[i].room(now, window.Limit)
	}
	return rooms, fits
}

// follow gives each window its log. One that a change of plan leaves the same length keeps its calls.
func (p *pace) follow(windows []Window) {
	if slices.EqualFunc(p.logs, windows, func(log callLog, window Window) bool { return log.per == window.Per }) {
		return
	}
	logs := make([]callLog, len(windows))
	for i, window := range windows {
		logs[i].per = window.Per
		if at := slices.IndexFunc(p.logs, func(log callLog) bool { return log.per == window.Per }); at >= 0 {
			logs[i] = p.logs[at]
		}
	}
	p.logs = logs
}

func (l *callLog) forget(now int64) {
	old := 0
	for ; old < len(l.groups) && l.groups[old].last+int64(l.per) <= now; old++ {
		l.total -= l.groups[old].count
	}
	l.groups = slices.Delete(l.groups, 0, old)
}

func (l *callLog) add(now int64) {
	if len(l.groups) == 0 || now-l.opened >= int64(l.per/Slices) {
		l.groups, l.opened = append(l.groups, callGroup{}), now
	}
	newest := &l.groups[len(l.groups)-1]
	newest.last, newest.count, l.total = max(newest.last, now), newest.count+1, l.total+1
}

// room allows for a total above the limit, as after a move to a smaller plan.
func (l *callLog) room(now int64, limit int) Room {
	room, counted := Room{Left: max(limit-l.total, 0)}, l.total
	for _, group := range l.groups {
		if counted -= group.count; counted < limit {
			room.Wait = time.Duration(group.last-now) + l.per
			break
		}
	}
	return room
}
