package redis

import (
	"context"
	"runtime"
	"sync"
)

// rounds lets callers share a trip to Redis. Each waits for one that begins after it came.
type rounds struct {
	mu      sync.Mutex
	next    *round
	running bool
	// at belongs to the goroutine that is running. It is zero until the node has joined the feed.
	at position
}

type round struct {
	put []sealedCopy
	get []string

	done chan struct{}
	// channel is "" if Redis did not answer.
	channel string
	got     []string
}

// catchUp drops all that has been announced so far, and returns the channel, or "" if Redis did not answer.
func (c *Cache) catchUp() (channel string) {
	if !c.breaker.allows() {
		return ""
	}
	mine, _ := c.joinRound(nil, nil)
	<-mine.done
	return mine.channel
}

// joinRound also returns where the round will have the first of get.
func (c *Cache) joinRound(put []sealedCopy, get []string) (mine *round, first int) {
	r := &c.rounds
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.next == nil {
		r.next = &round{done: make(chan struct{})}
	}
	mine, first = r.next, len(r.next.get)
	mine.put, mine.get = append(mine.put, put...), append(mine.get, get...)
	if !r.running {
		r.running = true
		go c.runRounds()
	}
	return mine, first
}

func (c *Cache) runRounds() {
	r := &c.rounds
	for {
		// On a busy node the requests that are ready run first, and share this trip.
		runtime.Gosched()
		r.mu.Lock()
		current := r.next
		r.next, r.running = nil, current != nil
		r.mu.Unlock()
		if current == nil {
			return
		}
		if c.breaker.allows() {
			c.breaker.record(c.run(current))
		}
		close(current.done)
	}
}

// run reads the feed to its end. Copies travel with the first page, so that the history covers whatever they rest on.
func (c *Cache) run(current *round) error {
	for page := 0; ; page++ {
		latest, got, err := c.readPage(current.put, current.get)
		if err != nil {
			return err
		}
		if page == 0 {
			current.got, current.put, current.get = got, nil, nil
		}
		if latest.gap && page > 0 {
			return nil // the feed keeps vanishing, so the callers read the store
		}
		if !latest.gap && len(latest.notices) < pageSize {
			current.channel = latest.channel
			return nil
		}
	}
}

func (c *Cache) readPage(put []sealedCopy, get []string) (latest news, got []string, err error) {
	ctx, cancel := c.bounded(context.Background())
	defer cancel()
	r := &c.rounds
	if r.at == (position{}) {
		return news{gap: true}, nil, c.join(ctx, true)
	}
	if latest, got, err = c.feed.exchange(ctx, r.at, put, get); err != nil {
		return news{}, nil, err
	}
	if latest.gap {
		// Redis may have gone back in time, which a node that starts later could not tell. So every copy ends.
		c.unannounced.Store(true)
		return latest, nil, c.join(ctx, false)
	}
	c.hear(latest)
	r.at = latest.end
	return latest, got, nil
}

func (c *Cache) join(ctx context.Context, lookBack bool) error {
	at, stream, err := c.feed.join(ctx, lookBack)
	if err == nil {
		c.rounds.at = at
		c.startAfresh(func(h *history) { h.channel, h.stream, h.since, h.end = "", stream, rankOf(at.id), rankOf(at.id) })
	}
	return err
}
