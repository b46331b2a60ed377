package web

import (
	"bytes"
	"runtime"
	"sync"
	"sync/atomic"

	"github.com/tollgate-id/tollgate/internal/platform/words"
)

// pageCopies lends each reader a parsed page of their own, so that readers neither share a language nor queue for one core.
// One copy is kept for good. The others are parsed when readers overlap, and left to the garbage collector afterwards.
type pageCopies struct {
	parse func() (*page, error)
	// turns bounds the copies, as more than there are cores would only take memory.
	turns chan struct{}
	kept  atomic.Pointer[page]
	spare sync.Pool
}

func newPageCopies(parse func() (*page, error)) *pageCopies {
	return &pageCopies{parse: parse, turns: make(chan struct{}, max(2, runtime.GOMAXPROCS(0)))}
}

func (c *pageCopies) render(language *words.Language, data any) ([]byte, error) {
	c.turns <- struct{}{}
	defer func() { <-c.turns }()
	own, err := c.borrow()
	if err != nil {
		return nil, err
	}
	own.language = language
	var html bytes.Buffer
	err = own.template.Execute(&html, data)
	if !c.kept.CompareAndSwap(nil, own) {
		c.spare.Put(own)
	}
	return html.Bytes(), err
}

func (c *pageCopies) borrow() (*page, error) {
	if kept := c.kept.Swap(nil); kept != nil {
		return kept, nil
	}
	if spare, ok := c.spare.Get().(*page); ok {
		return spare, nil
	}
	return c.parse()
}
