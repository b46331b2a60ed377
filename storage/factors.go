package storage

import "github.com/tollgate-id/tollgate/internal/docstore"

// Factors holds second factors and passkeys.
type Factors struct{}

func declareFactors(*docstore.DB) Factors { return Factors{} }
