package sqlite

import (
	"context"
	"database/sql/driver"
	"errors"
	"fmt"

	modernc "modernc.org/sqlite"
)

// Snapshot writes the database at path, as it is at one instant, into the empty
// file at target. Other processes go on reading and writing meanwhile.
func Snapshot(ctx context.Context, path, target string) error {
	uri, err := fileURI(path)
	if err != nil {
		return fmt.Errorf("locate %s: %w", path, err)
	}
	targetURI, err := fileURI(target)
	if err != nil {
		return fmt.Errorf("locate %s: %w", target, err)
	}
	connector, err := modernc.NewConnector(uri + "?mode=ro")
	if err != nil {
		return fmt.Errorf("open %s: %w", path, err)
	}
	source, err := connect(ctx, connector, []string{"busy_timeout = 3000"})
	if err != nil {
		return fmt.Errorf("open %s: %w", path, err)
	}
	if _, err = source.exec("VACUUM INTO ?", driver.Value(targetURI)); err != nil {
		err = fmt.Errorf("copy %s: %w", path, err)
	}
	return errors.Join(err, source.close())
}
