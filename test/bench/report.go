package main

import (
	"fmt"
	"slices"
)

func (b *bench) has(name string) bool { return b.samples[b.prefix+name] != nil }

func (b *bench) median(name string) float64 {
	sorted := slices.Sorted(slices.Values(b.samples[b.prefix+name]))
	return sorted[len(sorted)/2]
}

// report prints each load's rate, as a share of the first name after its own, and as a multiple of the second.
func (b *bench) report(title string) {
	if !b.has(bareIntrospection) && !b.has(bareJSON) {
		return
	}
	fmt.Printf("\n%-44s %10s %8s %8s %14s\n", title, "requests/s", "p99 ms", "of bare", "oidc-provider")
	for _, row := range [][3]string{
		{bareIntrospection}, {peerIntrospection, bareIntrospection},
		{introspection, bareIntrospection, peerIntrospection}, {redisIntrospection, bareIntrospection, peerIntrospection},
		{coldIntrospection, redisIntrospection}, {floodedIntrospection, bareIntrospection},
		{bareSignature}, {peerCredentials, bareSignature}, {credentials, bareSignature, peerCredentials},
		{refresh, bareIntrospection}, {refreshWithID, bareIntrospection}, {codeFlow, bareIntrospection},
		{usageSpread, bareIntrospection}, {usageOfOne, bareIntrospection},
		{bareJSON}, {checkKey, bareJSON}, {checkToken, bareJSON}, {chargeSpread, bareJSON}, {chargeOfOne, bareJSON}, {chargeHalf, bareJSON}, {chargeKeyed, bareJSON},
		{nginxAlone}, {nginxBare, nginxAlone}, {gateFree, nginxAlone}, {gatePaid, nginxAlone},
	} {
		if !b.has(row[0]) {
			continue
		}
		rate := b.median(row[0])
		fmt.Printf("%-44s %10.0f %8.1f", row[0], rate, b.median(row[0]+" p99"))
		if b.has(row[1]) {
			fmt.Printf(" %7.0f%%", 100*rate/b.median(row[1]))
		}
		if b.has(row[2]) {
			fmt.Printf(" %13.1fx", rate/b.median(row[2]))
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
