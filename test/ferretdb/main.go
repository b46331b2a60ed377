// Command ferretdb is a throwaway MongoDB stand-in for tests. It prints its
// URL, serves until stdin closes, and then deletes its data.
package main

import (
	"context"
	"fmt"
	"io"
	"log/slog"
	"net"
	"net/url"
	"os"
	"path/filepath"

	"github.com/FerretDB/FerretDB/ferretdb"
)

func main() {
	if err := run(); err != nil {
		fmt.Fprintln(os.Stderr, "ferretdb:", err)
		os.Exit(1)
	}
}

func run() error {
	dir, err := os.MkdirTemp("", "ferretdb-")
	if err != nil {
		return fmt.Errorf("make a data folder: %w", err)
	}
	defer func() { _ = os.RemoveAll(dir) }()

	server, err := ferretdb.New(&ferretdb.Config{
		Listener: ferretdb.ListenerConfig{TCP: "127.0.0.1:0"},
		Logger:   slog.New(slog.DiscardHandler),
		Handler:  "sqlite",
		// The data never outlives the process, so syncing it would only cost time.
		SQLiteURL: "file:" + filepath.ToSlash(dir) + "/?_pragma=synchronous(off)",
	})
	if err != nil {
		return fmt.Errorf("start: %w", err)
	}
	ctx := context.Background()
	stopped := make(chan error, 2)
	go func() { stopped <- server.Run(ctx) }()

	backend, err := url.Parse(server.MongoDBURI())
	if err != nil {
		return fmt.Errorf("read the server's address: %w", err)
	}
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", "127.0.0.1:0")
	if err != nil {
		return fmt.Errorf("listen: %w", err)
	}
	go (&serialRelay{backend: backend.Host}).serve(ctx, listener)
	fmt.Printf("mongodb://%s/?directConnection=true\n", listener.Addr())

	go func() {
		_, err := io.Copy(io.Discard, os.Stdin)
		stopped <- err
	}()
	return <-stopped
}
