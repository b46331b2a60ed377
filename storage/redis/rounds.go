package redis

import (
	"context"
)

// round is one trip, on which a node reads the feed to its end.
type round struct {
	put []sealedCopy
	get []string

	// channel is "" if Redis did not answer.
	channel string
	got     []string
}

// catchUp drops all that has been announced so far, and returns the channel, or "" if Redis did not answer.
func (c *Cache) catchUp() (channel string) {
	if !c.breaker.allows() {
		return ""
	}
	return c.rounds.join(nil).wait().channel
}

func (c *Cache) runRound(current *round) {
	if c.breaker.allows() {
		c.breaker.record(c.readToEnd(current))
	}
}

// readToEnd has copies travel with the first page, so that the history covers whatever they rest on.
func (c *Cache) readToEnd(current *round) error {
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
	if c.at == (position{}) {
		return news{gap: true}, nil, c.join(ctx, true)
	}
	if latest, got, err = c.feed.exchange(ctx, c.at, put, get); err != nil {
		return news{}, nil, err
	}
	if latest.gap {
		// Redis may have gone back in time, which a node that starts later could not tell. So every copy ends.
		c.unannounced.Store(true)
		return latest, nil, c.join(ctx, false)
	}
	c.hear(latest)
	c.at = latest.end
	return latest, got, nil
}

func (c *Cache) join(ctx context.Context, lookBack bool) error {
	at, stream, err := c.feed.join(ctx, lookBack)
	if err == nil {
		c.at = at
		c.startAfresh(func(h *history) { h.channel, h.stream, h.since, h.end = "", stream, rankOf(at.id), rankOf(at.id) })
	}
	return err
}
