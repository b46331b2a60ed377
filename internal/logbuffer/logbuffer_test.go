package logbuffer_test

import (
	"fmt"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/tollgate-id/tollgate/internal/logbuffer"
)

type writes []string

func (w *writes) Write(data []byte) (int, error) {
	*w = append(*w, string(data))
	return len(data), nil
}

func TestRecordsArriveWholeInOrderAndInFewWrites(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var got writes
		var want strings.Builder
		log := logbuffer.New(&got)
		for i := range 1000 {
			record := fmt.Sprintf("record %d\n", i)
			want.WriteString(record)
			_, _ = log.Write([]byte(record))
		}
		assert.Equal(t, "record 0\n", got[0])
		time.Sleep(10 * time.Millisecond)
		synctest.Wait()
		assert.Equal(t, want.String(), strings.Join(got, ""))
		assert.Less(t, len(got), 10)
		for _, write := range got {
			assert.True(t, strings.HasSuffix(write, "\n"))
		}
	})
}
