package storage

import "github.com/tollgate-id/tollgate/internal/docstore"

// Protocol holds the short-lived records of the OAuth extensions.
type Protocol struct{}

func declareProtocol(*docstore.DB) Protocol { return Protocol{} }
