package app

import (
	"context"
	"sync"
	"time"
)

// chore is work that every serving node does at its start, and then repeats. It must be safe for several to do at once.
type chore struct {
	name  string
	every time.Duration
	run   func(context.Context) error
}

// RunChores does the background work until ctx ends, and returns once it has stopped.
func (a *App) RunChores(ctx context.Context) {
	var running sync.WaitGroup
	running.Go(func() { a.Queue.Work(ctx) })
	running.Go(func() { a.FollowWrites(ctx, a.Log) })
	for _, area := range a.areas {
		for _, chore := range area.chores {
			running.Go(func() { a.repeat(ctx, chore) })
		}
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
