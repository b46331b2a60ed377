package docstore

import (
	"encoding/json"
	"fmt"
)

// Plain is a Document that is written so often that it has a short cut past encoding/json.
type Plain interface {
	// PlainJSON gives the very bytes that json.Marshal would, or else reports false.
	PlainJSON() (text []byte, plain bool)
}

// Encode returns a document as JSON.
func Encode(doc Document) ([]byte, error) {
	if quick, can := doc.(Plain); can {
		if text, plain := quick.PlainJSON(); plain {
			return text, nil
		}
	}
	text, err := json.Marshal(doc)
	if err != nil {
		return nil, fmt.Errorf("encode document: %w", err)
	}
	return text, nil
}
