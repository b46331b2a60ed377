package postgres

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"github.com/jackc/pgx/v5/pgconn"
)

const (
	defaultSchema = "tollgate"
	urlAdvice     = "write it as postgres://user:password@host:port/database?options, and percent-encode any of @ : / ? & % in a password"
)

// parseURL returns errors that hold no part of the password.
func parseURL(url string) (config *pgconn.Config, schema string, err error) {
	scheme, rest, _ := strings.Cut(url, "://")
	// The library might take a part of the password for a host or a database, which errors name.
	last := strings.LastIndex(rest, "@")
	if (scheme != "postgres" && scheme != "postgresql") || strings.ContainsAny(rest[:max(last, 0)], "@/?") {
		return nil, "", errors.New(urlAdvice)
	}
	if config, err = pgconn.ParseConfig(url); err != nil {
		return nil, "", withoutURL(err)
	}
	schema = cmp.Or(config.RuntimeParams["search_path"], defaultSchema)
	if len(schema) > maxNameLength || strings.Trim(schema, "abcdefghijklmnopqrstuvwxyz0123456789_") != "" {
		return nil, "", fmt.Errorf("search_path must name one schema, in up to %d small letters, digits and underscores", maxNameLength)
	}
	delete(config.RuntimeParams, "search_path")
	config.RuntimeParams["client_encoding"] = "UTF8"
	config.RuntimeParams["application_name"] = cmp.Or(config.RuntimeParams["application_name"], "tollgate")
	if config.ValidateConnect == nil {
		config.ValidateConnect = pgconn.ValidateConnectTargetSessionAttrsPrimary
	}
	return config, schema, nil
}

func withoutURL(err error) error {
	// What the library says of the URL's syntax may quote any part of it.
	if invalid, ok := errors.AsType[*pgconn.ParseConfigError](err); ok {
		invalid.ConnString = ""
		if _, cause, _ := strings.Cut(invalid.Error(), ": "); !strings.HasPrefix(cause, "failed to parse") {
			return fmt.Errorf("%s: %s", cause, urlAdvice)
		}
	}
	return errors.New(urlAdvice)
}
