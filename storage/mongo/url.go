package mongo

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"go.mongodb.org/mongo-driver/v2/x/mongo/driver/connstring"
)

const (
	defaultDatabase = "tollgate"
	urlAdvice       = "write it as mongodb://user:password@host:port/database?options, or mongodb+srv:// with a name" +
		" that resolves, and percent-encode any of @ : / ? # % in a password"
)

// parseURL returns errors that hold no part of the password.
func parseURL(url string) (database string, hosts []string, err error) {
	_, afterCredentials, _ := strings.Cut(url, "@")
	if address, _, _ := strings.Cut(afterCredentials, "?"); strings.Contains(address, "@") {
		// The library might take the rest of the password for a host.
		return "", nil, errors.New(urlAdvice)
	}
	parsed, err := connstring.ParseAndValidate(url)
	if err != nil {
		return "", nil, fmt.Errorf("%w: %s", err, urlAdvice)
	}
	return cmp.Or(parsed.Database, defaultDatabase), parsed.Hosts, nil
}
