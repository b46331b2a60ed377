package queue

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"strings"
	"sync"
	"time"

	"github.com/tollgate-id/tollgate/internal/platform/docstore"
	"github.com/tollgate-id/tollgate/internal/platform/tracing"
	"github.com/tollgate-id/tollgate/storage"
)

const (
	// pollEvery finds retries, and the jobs that other processes queued.
	pollEvery    = 2 * time.Second
	concurrency  = 4
	usualAttempt = 25 * time.Second
	// A claim is renewed while its attempt lasts, so that only a crash hands a job to a second worker, and soon.
	claimFor      = 30 * time.Second
	longestPause  = 5 * time.Minute
	usualPatience = 3 * 24 * time.Hour
	// keepAbandoned is how long an operator can still see a job that was given up.
	keepAbandoned = 14 * 24 * time.Hour
)

var errClaimed = errors.New("claimed by another worker")

type handler func(ctx context.Context, job *storage.Job, payload []byte) error

type worker struct {
	queue       *Queue
	kind        string
	handle      handler
	giveUpAfter time.Duration
	attemptFor  time.Duration
	// isLane marks a kind that may lose its workers, so that its jobs must expire by themselves.
	isLane bool
	wake   chan struct{}
}

func (q *Queue) newWorker(kind string, handle handler, options []Option) *worker {
	w := &worker{queue: q, kind: kind, handle: handle, giveUpAfter: usualPatience, attemptFor: usualAttempt, wake: make(chan struct{}, 1)}
	for _, apply := range options {
		apply(w)
	}
	return w
}

func (w *worker) newJob(id string, wait time.Duration, payload any) (*storage.Job, error) {
	data, err := json.Marshal(payload)
	if err != nil {
		return nil, fmt.Errorf("encode %s job: %w", w.kind, err)
	}
	now := w.queue.Now()
	job := &storage.Job{Kind: w.kind, State: storage.JobNew, Payload: w.queue.Sealer.Seal(data, id), RunAt: now.Add(wait), CreatedAt: now}
	if job.ID = id; w.isLane {
		job.ExpiresAt = now.Add(w.giveUpAfter)
	}
	return job, nil
}

func (w *worker) nudge() {
	select {
	case w.wake <- struct{}{}:
	default:
	}
}

func (w *worker) work(ctx context.Context) {
	var running sync.WaitGroup
	defer running.Wait()
	slots := make(chan struct{}, concurrency)
	for ctx.Err() == nil {
		slots <- struct{}{}
		job, err := w.claim(ctx)
		if job != nil {
			running.Go(func() {
				defer func() { <-slots }()
				w.run(ctx, job)
			})
			continue
		}
		<-slots
		if err != nil && ctx.Err() == nil {
			w.queue.Log.WarnContext(ctx, "the job queue could not be read", "kind", w.kind, "error", err)
		}
		select {
		case <-ctx.Done():
		case <-w.wake:
		case <-time.After(pollEvery):
		}
	}
}

// claim returns a due job that no other worker has, or nil if there is none.
func (w *worker) claim(ctx context.Context) (*storage.Job, error) {
	store, now := w.queue.Store, w.queue.Now()
	due := store.ByDue.Where(w.kind)
	due.To, due.Limit = docstore.Value{Time: now.Add(time.Millisecond)}, 2*concurrency
	for candidate, err := range store.Each(ctx, due) {
		if err != nil {
			return nil, fmt.Errorf("list due jobs: %w", err)
		}
		job, err := store.Update(ctx, candidate.ID, func(job *storage.Job) error {
			if job.RunAt.After(now) {
				return errClaimed
			}
			job.RunAt, job.Attempts = now.Add(claimFor), job.Attempts+1
			return nil
		})
		if !errors.Is(err, errClaimed) && !errors.Is(err, docstore.ErrNotFound) {
			return job, err
		}
	}
	return nil, nil
}

func (w *worker) run(ctx context.Context, job *storage.Job) {
	var renewing sync.WaitGroup
	underWay, ended := context.WithCancel(ctx)
	renewing.Go(func() { w.keepClaim(underWay, job) })
	span := tracing.Begin(ctx, tracing.Work{Kind: tracing.Job, Operation: w.kind})
	failure := w.attempt(span.Within(ctx), job, w.handle)
	span.End(failure)
	ended()
	renewing.Wait()

	var err error
	if failure == nil {
		_, err = w.queue.Store.TakeIf(ctx, job.ID, func(stored *storage.Job) error { return stillClaimed(stored, job) })
	} else {
		err = w.postpone(ctx, job, failure)
	}
	if err != nil && !errors.Is(err, errClaimed) && !errors.Is(err, docstore.ErrNotFound) {
		w.queue.Log.WarnContext(ctx, "a job's outcome could not be stored, so it will run again", "kind", w.kind, "job", job.ID, "error", err)
	}
}

func (w *worker) keepClaim(ctx context.Context, job *storage.Job) {
	for {
		select {
		case <-ctx.Done():
			return
		case <-time.After(claimFor / 3):
		}
		// If this fails, the next may not.
		_, _ = w.queue.Store.Update(ctx, job.ID, func(stored *storage.Job) error {
			stored.RunAt = w.queue.Now().Add(claimFor)
			return stillClaimed(stored, job)
		})
	}
}

// stillClaimed keeps an attempt off a job that has been claimed again, or restarted, which seals its payload anew.
func stillClaimed(stored, claimed *storage.Job) error {
	if stored.Attempts != claimed.Attempts || !bytes.Equal(stored.Payload, claimed.Payload) {
		return errClaimed
	}
	return nil
}

func (w *worker) attempt(ctx context.Context, job *storage.Job, handle handler) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("panic: %v", cause)
		}
	}()
	payload, err := w.queue.Sealer.Open(job.Payload, job.ID)
	if err != nil {
		return fmt.Errorf("%w: %w", ErrPermanent, err)
	}
	ctx, cancel := context.WithTimeout(ctx, w.attemptFor)
	defer cancel()
	return handle(ctx, job, payload)
}

func (w *worker) postpone(ctx context.Context, job *storage.Job, failure error) error {
	now, cause := w.queue.Now(), failure.Error()
	abandon := errors.Is(failure, ErrPermanent) || now.Sub(job.CreatedAt) > w.giveUpAfter
	if abandon {
		w.queue.Log.ErrorContext(ctx, "a job failed and was given up", "kind", w.kind, "job", job.ID, "error", cause)
	} else {
		w.queue.Log.WarnContext(ctx, "a job failed and will be tried again", "kind", w.kind, "job", job.ID, "attempts", job.Attempts, "error", cause)
	}
	claimed, pause := job, min(longestPause, time.Second<<min(job.Attempts-1, 10))
	if chosen, ok := errors.AsType[pausedError](failure); ok {
		pause = chosen.pause
	}
	_, err := w.queue.Store.Update(ctx, job.ID, func(job *storage.Job) error {
		if err := stillClaimed(job, claimed); err != nil {
			return err
		}
		job.LastError = strings.ToValidUTF8(cause[:min(len(cause), 500)], "")
		job.State, job.RunAt = storage.JobRetrying, now.Add(pause)
		if abandon {
			// It expires before it would be due again.
			job.State, job.ExpiresAt, job.RunAt = storage.JobAbandoned, now.Add(keepAbandoned), now.Add(2*keepAbandoned)
		}
		return nil
	})
	return err
}
