package idp

import (
	"crypto/rand"
	"sync"
	"time"
)

const codeTTL = 5 * time.Minute

// Codes holds authorization codes, which work once and for five minutes. The zero value is empty.
type Codes[T any] struct{ issued sync.Map }

type code[T any] struct {
	value T
	until time.Time
}

// Issue returns a code for value.
func (c *Codes[T]) Issue(prefix string, value T, now time.Time) string {
	text := prefix + rand.Text()
	c.issued.Store(text, code[T]{value: value, until: now.Add(codeTTL)})
	return text
}

// Take spends a code.
func (c *Codes[T]) Take(text string, now time.Time) (T, bool) {
	stored, _ := c.issued.LoadAndDelete(text)
	found, _ := stored.(code[T])
	return found.value, now.Before(found.until)
}
