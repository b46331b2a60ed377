package main

import (
	"bytes"
	_ "embed"
	"fmt"
	"html/template"
	"io"
	"io/fs"
	"net/http"
	"os"
	"slices"
	"strings"

	"github.com/emersion/go-message/mail"
)

//go:embed inbox.html
var inboxPage string

type letter struct {
	To, Subject string
	Paragraphs  []paragraph
}

// paragraph is text, which may end in a link.
type paragraph struct{ Text, Label, Link string }

// inbox shows the mails that Tollgate writes to its outbox folder, the newest first.
func inbox(folder string) http.Handler {
	page, mux := template.Must(template.New("").Parse(inboxPage)), http.NewServeMux()
	mux.HandleFunc("GET /{$}", func(w http.ResponseWriter, _ *http.Request) {
		outbox := os.DirFS(folder)
		names, _ := fs.Glob(outbox, "*.eml") // only a bad pattern fails
		var letters []letter
		for _, name := range slices.Backward(names) {
			read, err := readLetter(outbox, name)
			if err != nil {
				http.Error(w, fmt.Sprintf("read %s: %v", name, err), http.StatusInternalServerError)
				return
			}
			letters = append(letters, read)
		}
		_ = page.Execute(w, letters) // the browser may have gone
	})
	return mux
}

func readLetter(outbox fs.FS, name string) (letter, error) {
	data, err := fs.ReadFile(outbox, name)
	if err != nil {
		return letter{}, err
	}
	message, err := mail.CreateReader(bytes.NewReader(data))
	if err != nil {
		return letter{}, err
	}
	part, err := message.NextPart() // the plain text comes first
	if err != nil {
		return letter{}, err
	}
	text, err := io.ReadAll(part.Body)
	if err != nil {
		return letter{}, err
	}
	read := letter{To: strings.Trim(message.Header.Get("To"), "<>")}
	for block := range strings.SplitSeq(strings.ReplaceAll(string(text), "\r\n", "\n"), "\n\n") {
		shown := paragraph{Text: block}
		if before, rest, hasLink := strings.Cut(block, ":\nhttp"); hasLink {
			lastLine := strings.LastIndex(before, "\n") + 1
			shown = paragraph{Text: before[:lastLine], Label: before[lastLine:], Link: "http" + rest}
		}
		read.Paragraphs = append(read.Paragraphs, shown)
	}
	read.Subject, err = message.Header.Subject()
	return read, err
}
