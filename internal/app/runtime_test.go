package app

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestTheHeapGrowsByWhatACollectionWalks(t *testing.T) {
	t.Parallel()
	for name, heap := range map[string]struct {
		live, walked uint64
		percent      int
	}{
		"before the first collection": {0, 1, 200},
		"idle":                        {5, 3, 80},
		"idle, with a password hash":  {25, 3, 45},
		"a few thousand answers":      {20, 8, 200},
		"all kinds of token request":  {40, 19, 50},
		"ten thousand keys":           {40, 24, 140},
		"many answers":                {1000, 300, 45},
		"many keys":                   {1000, 700, 180},
	} {
		assert.Equal(t, heap.percent, growthOf(heap.live<<20, heap.walked<<20), name)
	}
}
