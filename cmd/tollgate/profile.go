//go:build profile

package main

import (
	"log"
	"os"
	"runtime/pprof"
	"time"
)

// With the tag profile, which only make profile sets, a process leaves a CPU profile in PROFILES every few seconds.
func init() {
	go func() {
		for {
			file, err := os.CreateTemp(os.Getenv("PROFILES"), "*.pprof")
			if err == nil {
				err = pprof.StartCPUProfile(file)
			}
			if err != nil {
				log.Fatal(err)
			}
			time.Sleep(3 * time.Second)
			pprof.StopCPUProfile()
			if err := file.Close(); err != nil {
				log.Fatal(err)
			}
		}
	}()
}
