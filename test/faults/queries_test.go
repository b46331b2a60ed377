package faults

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.mongodb.org/mongo-driver/v2/bson"
	"go.mongodb.org/mongo-driver/v2/mongo"

	"github.com/tollgate-id/tollgate/internal/platform/clock"
	"github.com/tollgate-id/tollgate/internal/platform/docstore"
	"github.com/tollgate-id/tollgate/storage"
	"github.com/tollgate-id/tollgate/test/harness"
	"github.com/tollgate-id/tollgate/test/inprocess"
	"github.com/tollgate-id/tollgate/test/services"
	"github.com/tollgate-id/tollgate/test/testclock"
)

// tapped is a server with no background work, so every command belongs to a request. Its clock stands still.
type tapped struct {
	inprocess.Server
	tap *services.MongoTap
}

func serveTapped(t *testing.T, mongoURL, redisURL string) tapped {
	address, tap := services.TapMongo(t, mongoURL)
	config := harness.New(t, harness.Options{StoreURL: address, RedisURL: redisURL})
	return tapped{inprocess.Serve(t, config.ConfigFile(), testclock.NewManual(clock.System()).Now), tap}
}

// cost returns the commands that flow sends, and their numbers as "2 find, 1 insert".
func (s tapped) cost(flow func()) (string, []services.MongoCommand) {
	s.tap.Take()
	flow()
	commands, counts := s.tap.Take(), map[string]int{}
	for _, command := range commands {
		counts[command.Name]++
	}
	var parts []string
	for _, name := range slices.Sorted(maps.Keys(counts)) {
		parts = append(parts, fmt.Sprint(counts[name], " ", name))
	}
	return strings.Join(parts, ", "), commands
}

func TestMongoCommandsAndIndexes(t *testing.T) {
	t.Parallel()
	address := services.Mongo(t)
	s := serveTapped(t, address, "")
	atStart := s.tap.Take()
	var sent []services.MongoCommand
	t.Run("each flow's cost without a cache", func(t *testing.T) { sent = s.pinUncachedCosts(t) })
	t.Run("the hot flows cost nothing behind Redis", func(t *testing.T) { serveTapped(t, address, services.Redis(t).URL).pinCachedCosts(t) })

	indexes := listIndexes(t, services.MongoDatabase(t, address))
	t.Run("MongoDB has every declared index", func(t *testing.T) {
		schemas := declaredSchemas(t)
		require.NotEmpty(t, schemas)
		for _, schema := range schemas {
			for _, index := range schema.Indexes {
				want := storedIndex{Name: index.Name, Unique: index.Unique}
				for _, field := range index.Fields {
					want.Key = append(want.Key, bson.E{Key: field.Name, Value: int32(1)})
				}
				if !index.Unique {
					want.Key = append(want.Key, bson.E{Key: "_id", Value: int32(1)})
				}
				assert.Equal(t, want, indexes[schema.Table+"."+index.Name], schema.Table)
			}
			// FerretDB has no TTL indexes, so for those the request is all that can be checked everywhere.
			assert.True(t, slices.ContainsFunc(atStart, func(c services.MongoCommand) bool {
				return c.Collection == schema.Table && !c.Body.Lookup("indexes", "0", "expireAfterSeconds").IsZero()
			}), "no TTL index was asked for on %s", schema.Table)
		}
	})
	t.Run("every read is by ID or names an index that exists", func(t *testing.T) {
		hinted := map[string]bool{}
		for _, command := range append(sent, s.adminReads(t)...) {
			if slices.Contains([]string{"insert", "update", "delete"}, command.Name) || command.Body.Lookup("filter", "_id").Type == bson.TypeString {
				continue
			}
			hint, _ := command.Body.Lookup("hint").StringValueOK()
			hinted[command.Collection+"."+hint] = true
			if hint != "_id_" {
				assert.Contains(t, indexes, command.Collection+"."+hint, "%s", command.Body)
			}
		}
		assert.Greater(t, len(hinted), 10)
	})
	t.Run("a query that no index serves never leaves the process", func(t *testing.T) {
		store := s.App.Store
		for name, query := range map[string]docstore.Query{
			"another table's index": store.Users.ByRole.Where("admin"),
			"no index":              {Equal: []string{"a user"}},
			"two fields left open":  store.Grants.ByUser.Where(),
			"a value too many":      store.Grants.ByUser.Where("a user", "a client", "more"),
		} {
			cost, _ := s.cost(func() {
				_, listErr := store.Grants.List(t.Context(), query)
				_, countErr := store.Grants.Count(t.Context(), query)
				assert.ErrorContains(t, listErr, "no index of grants", name)
				assert.ErrorContains(t, countErr, "no index of grants", name)
			})
			assert.Empty(t, cost, name)
		}
	})
}

// pinUncachedCosts has the counts that docs/reliability.md repeats.
func (s tapped) pinUncachedCosts(t *testing.T) (sent []services.MongoCommand) {
	pin := func(name, want string, flow func()) {
		t.Helper()
		got, commands := s.cost(flow)
		sent = append(sent, commands...)
		var detail []string
		for _, command := range commands {
			detail = append(detail, command.Name+" "+command.Collection)
		}
		assert.Equal(t, want, got, "%s: %s", name, strings.Join(detail, ", "))
	}
	ok := func(request harness.Request) func() {
		return func() {
			reply := s.Do(t, request)
			require.Equal(t, http.StatusOK, reply.Status, reply.Body)
		}
	}
	user, dashboard, browser := addUser(t, s.App), harness.Dashboard(), s.Browser()
	reporter := s.ClientToken(t, harness.API())
	ok(plansRequest(s.ClientToken(t, harness.Operator())))()
	s.Browser().Tokens(t, dashboard, user) // the first signature of each key costs a write

	var machine, code string
	var tokens harness.Tokens
	authorization := harness.NewAuthorization(dashboard)
	pin("client credentials", "1 find", func() { machine = s.ClientToken(t, harness.Machine()) })
	pin("introspection of a client's token", "3 find", func() { require.True(t, s.Active(t, machine)) })
	pin("sign-in on the page, up to the code", "1 aggregate, 12 find, 4 insert, 1 update", func() { code = browser.Code(t, authorization, user) })
	pin("redemption of the code", "8 find, 1 update", func() { tokens = s.Post(t, dashboard, "/oauth2/token", authorization.Redemption(code)).Tokens(t) })
	pin("introspection of a user's token", "9 find", func() { require.True(t, s.Active(t, tokens.Access)) })
	pin("userinfo", "7 find", ok(harness.Request{URL: "/oauth2/userinfo", Bearer: tokens.Access, Header: browser.Header}))
	refresh := refreshRequest(tokens.Refresh)
	refresh.Header = browser.Header // from a new address, it would note that too
	pin("refresh", "7 find, 1 update", ok(refresh))
	pin("sign-in by the JSON API", "1 aggregate, 12 find, 3 insert, 1 update", ok(harness.Request{URL: "/api/auth/login", JSON: harness.Object{"email": user.Email, "password": user.Password}}))
	ok(usageRequest(reporter, user.ID, 0))()
	pin("usage report", "7 find, 1 update", ok(usageRequest(reporter, user.ID, 1)))
	key := s.Do(t, harness.Request{URL: "/api/account/api-keys", Bearer: tokens.Access, Header: browser.Header, JSON: harness.Object{"name": "a"}}).JSON(t, http.StatusCreated).Child("apiKey").Text("secret")
	charge := func() { require.Equal(t, true, s.Check(t, key, harness.Object{"meter": "batch"})["allowed"]) }
	charge()
	pin("check of a key, with a charge", "4 find, 1 update", charge)
	pin("revocation of an access token", "1 find, 2 insert", ok(harness.Request{URL: "/oauth2/revoke", Basic: harness.Machine(), Form: harness.With(nil, "token", machine)}))
	pin("sign out everywhere, of three sessions", "15 find, 3 insert, 3 update", ok(harness.Request{Method: http.MethodPost, URL: "/token/revoke-all", Bearer: tokens.Access, Header: browser.Header}))
	return sent
}

func (s tapped) pinCachedCosts(t *testing.T) {
	ctx, stop := context.WithCancel(t.Context())
	var following sync.WaitGroup
	following.Go(func() { s.App.FollowWrites(ctx, s.App.Log) })
	defer following.Wait()
	defer stop()
	token := s.Browser().Tokens(t, harness.Dashboard(), addUser(t, s.App)).Access
	await(t, "client credentials, introspection and userinfo to need no command", func() bool {
		cost, _ := s.cost(func() {
			s.ClientToken(t, harness.Machine())
			require.True(t, s.Active(t, token))
			s.Do(t, harness.Request{URL: "/oauth2/userinfo", Bearer: token}).JSON(t, http.StatusOK)
		})
		return cost == ""
	})
}

func (s tapped) adminReads(t *testing.T) []services.MongoCommand {
	operator := s.ClientToken(t, harness.Operator())
	_, commands := s.cost(func() {
		for _, path := range []string{"users", "users?name=T", "users?role=admin", "clients?ownerId=a", "sessions", "audit", "audit?type=session.started", "stats", "billing", "plans/versions"} {
			s.Do(t, harness.Request{URL: "/admin/api/" + path, Bearer: operator}).JSON(t, http.StatusOK)
		}
	})
	return commands
}

type storedIndex struct {
	Name   string
	Key    bson.D
	Unique bool
}

// listIndexes returns the server's own account of its indexes, by collection.name.
func listIndexes(t *testing.T, db *mongo.Database) map[string]storedIndex {
	ctx, all := t.Context(), map[string]storedIndex{}
	collections, err := db.ListCollectionNames(ctx, bson.D{})
	require.NoError(t, err)
	for _, collection := range collections {
		cursor, err := db.Collection(collection).Indexes().List(ctx)
		require.NoError(t, err)
		var indexes []storedIndex
		require.NoError(t, cursor.All(ctx, &indexes))
		for _, index := range indexes {
			all[collection+"."+index.Name] = index
		}
	}
	return all
}

// schemaReader is a driver that can only be told the schemas.
type schemaReader struct {
	docstore.Driver
	schemas []docstore.Schema
}

func (r *schemaReader) Prepare(_ context.Context, schemas []docstore.Schema) error {
	r.schemas = schemas
	return errors.ErrUnsupported
}

func declaredSchemas(t *testing.T) []docstore.Schema {
	reader := &schemaReader{}
	_, err := storage.Open(t.Context(), docstore.New(reader, docstore.NoCache{}, clock.System))
	require.ErrorIs(t, err, errors.ErrUnsupported)
	return reader.schemas
}
