package web

import (
	"encoding/json"
	"fmt"
	"net/http"
)

// WriteJSON sends body, uncacheable unless the handler has set Cache-Control.
func WriteJSON(w http.ResponseWriter, status int, body any) error {
	data, err := json.Marshal(body)
	if err != nil {
		return fmt.Errorf("encode reply: %w", err)
	}
	WriteEncodedJSON(w, status, data)
	return nil
}

// WriteEncodedJSON is WriteJSON for a body that is JSON already.
func WriteEncodedJSON(w http.ResponseWriter, status int, data []byte) {
	header := w.Header()
	if header["Cache-Control"] == nil {
		values := []string{"application/json", "no-store", "no-cache"}
		header["Content-Type"], header["Cache-Control"], header["Pragma"] = values[0:1:1], values[1:2:2], values[2:]
	} else {
		header.Set("Content-Type", "application/json")
	}
	w.WriteHeader(status)
	_, _ = w.Write(data) // a caller that has gone cannot be told
}

// SetHeaders is Header.Set for the hot paths: it takes canonical names and values in turn, and allocates once.
func SetHeaders(header http.Header, namesAndValues ...string) {
	for i := 1; i < len(namesAndValues); i += 2 {
		header[namesAndValues[i-1]] = namesAndValues[i : i+1 : i+1]
	}
}
