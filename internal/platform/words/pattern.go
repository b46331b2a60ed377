package words

import (
	"iter"
	"slices"
	"strings"
)

type pieceKind int

const (
	literal pieceKind = iota
	placeholder
	opening
	closing
)

// piece is a run of a message's text, a {placeholder}, a <tag> or a </tag>.
type piece struct {
	kind      pieceKind
	raw, name string
}

func pieces(pattern string) iter.Seq[piece] {
	return func(yield func(piece) bool) {
		for rest := pattern; rest != ""; {
			next := firstPiece(rest)
			if rest = rest[len(next.raw):]; !yield(next) {
				return
			}
		}
	}
}

func firstPiece(text string) piece {
	for _, form := range []struct {
		kind       pieceKind
		start, end string
	}{{placeholder, "{", "}"}, {closing, "</", ">"}, {opening, "<", ">"}} {
		if inner, starts := strings.CutPrefix(text, form.start); starts {
			if name, _, ends := strings.Cut(inner, form.end); ends && isName(name) {
				return piece{form.kind, form.start + name + form.end, name}
			}
		}
	}
	if at := strings.IndexAny(text[1:], "{<"); at >= 0 {
		return piece{raw: text[:at+1]}
	}
	return piece{raw: text}
}

func isName(text string) bool {
	return text != "" && !strings.ContainsFunc(text, func(r rune) bool { return (r < 'a' || r > 'z') && (r < 'A' || r > 'Z') })
}

// Names returns the names that need a value: those of the placeholders and of the links.
func (m Message) Names() []string {
	var names []string
	if m.One != "" {
		names = append(names, countName)
	}
	for part := range pieces(m.One + m.Other) {
		if part.kind == placeholder || part.kind == opening && !isStyle(part.name) {
			names = append(names, part.name)
		}
	}
	slices.Sort(names)
	return slices.Compact(names)
}

// isStyle tells the tags that stand for themselves from those that name a link.
func isStyle(tag string) bool { return tag == "strong" || tag == "code" }
