package app

import (
	"context"
	"sync"
	"time"
)

// chore is work that every serving node repeats. It must be safe for several to do at once.
type chore struct {
	name  string
	every time.Duration
	run   func(context.Context) error
}

func (a *App) chores() []chore {
	return []chore{
		{name: "sweep expired records", every: min(time.Minute, a.Config.Tokens.AccessTTL), run: a.Store.Sweep},
		{name: "rotate signing keys", every: min(time.Minute, a.Config.Keys.RotateEvery/4), run: a.Ring.RotateIfDue},
	}
}

// RunChores does the background work until ctx ends, and returns once it has stopped.
func (a *App) RunChores(ctx context.Context) {
	var running sync.WaitGroup
	for _, chore := range a.chores() {
		running.Go(func() { a.repeat(ctx, chore) })
	}
	running.Wait()
}

func (a *App) repeat(ctx context.Context, chore chore) {
	ticker := time.NewTicker(chore.every)
	defer ticker.Stop()
	for {
		if err := chore.run(ctx); err != nil && ctx.Err() == nil {
			a.Log.ErrorContext(ctx, "background work failed, and will be tried again", "work", chore.name, "error", err)
		}
		select {
		case <-ctx.Done():
			return
		case <-ticker.C:
		}
	}
}
