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
		"many answers":                {1000, 300, 45},
		"many keys":                   {1000, 700, 110},
	} {
		assert.Equal(t, heap.percent, growthOf(heap.live<<20, heap.walked<<20), name)
	}
}
