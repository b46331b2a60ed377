package storage

import "github.com/tollgate-id/tollgate/internal/docstore"

// Mailed holds what waits for a mailed link to be opened.
type Mailed struct{}

func declareMailed(*docstore.DB) Mailed { return Mailed{} }
