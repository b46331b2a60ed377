package backend

import (
	"github.com/tollgate-id/tollgate/storage/mongo"
	"github.com/tollgate-id/tollgate/storage/sqlite"
)

// StoreSystem is OpenTelemetry's name for the database.
func (b *Backend) StoreSystem() string {
	switch b.driver.(type) {
	case *sqlite.Driver:
		return "sqlite"
	case *mongo.Driver:
		return "mongodb"
	}
	return "postgresql"
}

// RedisUp returns what tells whether Redis is in use, or nil if none is configured.
func (b *Backend) RedisUp() func() bool {
	if b.redis == nil {
		return nil
	}
	return b.redis.Available
}

// TraceRedis gives spans to the calls to Redis, if there is one.
func (b *Backend) TraceRedis() {
	if b.redis != nil {
		b.redis.Trace()
	}
}
