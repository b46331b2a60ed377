package storage

import "github.com/tollgate-id/tollgate/internal/docstore"

// Federation holds identities at other providers.
type Federation struct{}

func declareFederation(*docstore.DB) Federation { return Federation{} }
