package main

import (
	"fmt"
	"slices"
)

// ofBare ends the names of the samples that are percentages of a load's yardstick.
const ofBare = " of bare"

func (b *bench) has(name string) bool { return b.samples[b.prefix+name] != nil }

func (b *bench) median(name string) float64 {
	sorted := slices.Sorted(slices.Values(b.samples[b.prefix+name]))
	return sorted[len(sorted)/2]
}

// report prints each load's rate, and its share of its yardstick or else of the name after its own.
func (b *bench) report(title string) {
	if !b.has(bareIntrospection) && !b.has(bareJSON) {
		return
	}
	fmt.Printf("\n%-44s %10s %8s %8s %10s\n", title, "requests/s", "p99 ms", "of bare", "in rounds")
	for _, row := range [][2]string{
		{bareIntrospection}, {peerIntrospection}, {introspection}, {redisIntrospection},
		{coldIntrospection, redisIntrospection}, {floodedIntrospection, bareIntrospection},
		{bareSignature}, {peerCredentials}, {credentials}, {refresh}, {refreshWithID}, {codeFlow}, {usageSpread}, {usageOfOne},
		{bareJSON}, {checkKey}, {chargeSpread}, {chargeOfOne}, {chargeHalf}, {chargeKeyed}, {bareLongJSON}, {checkToken},
		{nginxAlone}, {nginxBare, nginxAlone}, {gateFree, nginxAlone}, {gatePaid, nginxAlone},
	} {
		if !b.has(row[0]) {
			continue
		}
		rate := b.median(row[0])
		fmt.Printf("%-44s %10.0f %8.1f", row[0], rate, b.median(row[0]+" p99"))
		if shares := b.samples[b.prefix+row[0]+ofBare]; shares != nil {
			fmt.Printf(" %7.0f%% %6.0f-%.0f%%", b.median(row[0]+ofBare), slices.Min(shares), slices.Max(shares))
		} else if b.has(row[1]) {
			fmt.Printf(" %7.0f%%", 100*rate/b.median(row[1]))
		}
		fmt.Println()
	}
	fmt.Println()
	for _, name := range []string{startupTime, idleMemory, idleOwn, loadMemory, floodMemory, checkMemory, peerMemory, floodRate} {
		if b.has(name) {
			fmt.Printf("%-44s %10.0f\n", name, b.median(name))
		}
	}
}
