package redis

import (
	"time"

	"github.com/tollgate-id/tollgate/internal/docstore"
	"github.com/tollgate-id/tollgate/internal/localcache"
)

const (
	memoEntries = 20_000
	memoAge     = time.Minute
)

// memo spares a hit its JSON decoding. It cannot be stale, because it answers
// only for the very text that Redis has just returned.
type memo struct {
	byKey localcache.Cache[decoded]
}

type decoded struct {
	text string
	doc  docstore.Document
}

func newMemo() memo {
	return memo{localcache.New[decoded](memoEntries, memoAge)}
}

func (m memo) decode(key, text string, entry docstore.Entry) (docstore.Document, error) {
	if known, ok := m.byKey.Get(key); ok && known.text == text {
		return known.doc, nil
	}
	doc, err := entry.Decode([]byte(text))
	if err != nil {
		return nil, err
	}
	m.byKey.Set(key, decoded{text: text, doc: doc})
	return doc, nil
}

func (m memo) close() { m.byKey.Close() }
