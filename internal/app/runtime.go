package app

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
)

const (
	// minProcs leaves requests two threads while a password hash occupies one. With
	// fewer they wait out its turn in Go's scheduler; the kernel's lets them in sooner.
	minProcs = 3

	// A collection costs as much as it has to walk, which is what holds pointers. So the heap may grow to walkMultiple
	// times that, or by minGrowth percent. Go's own rule would let kept answers double too, which cost it nothing.
	walkMultiple, minGrowth = 3, 45
	// Once the walk is longWalk bytes the node is busy, and its heap may grow to roomyHeap at least.
	longWalk, roomyHeap = 8 << 20, 60 << 20
	// From dearWalk bytes, which is some 9,000 kept checks, collections would take a tenth of the CPU.
	// The heap may then grow to dearMultiple times the walk.
	dearWalk, dearMultiple = 21 << 20, 4
)

// TuneRuntime sets what the operator has not set by GOMAXPROCS and GOGC. Call it before opening the store.
func TuneRuntime() {
	if os.Getenv("GOMAXPROCS") == "" && runtime.GOMAXPROCS(0) < minProcs {
		runtime.GOMAXPROCS(minProcs)
	}
	if os.Getenv("GOGC") == "" {
		paceCollector([]metrics.Sample{{Name: "/gc/heap/live:bytes"}, {Name: "/gc/scan/heap:bytes"}})
	}
}

// paceCollector sets how far the heap may grow, now and after every collection.
func paceCollector(heap []metrics.Sample) {
	metrics.Read(heap)
	debug.SetGCPercent(growthOf(heap[0].Value.Uint64(), heap[1].Value.Uint64()))
	runtime.AddCleanup(new(*byte), paceCollector, heap)
}

func growthOf(live, walked uint64) (percent int) {
	live = max(live, 1) // it is 0 before the first collection
	walked = min(walked, live)
	goal := walked * walkMultiple
	if walked >= dearWalk {
		goal = walked * dearMultiple
	} else if walked >= longWalk {
		goal = max(goal, roomyHeap)
	}
	return max(int(100*goal/live)-100, minGrowth) //nolint:gosec // at most 750
}
