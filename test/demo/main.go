// Demo runs Tollgate, the examples and the stand-ins for Google, Apple and Stripe on loopback,
// with data that is thrown away at the end. `make demo` builds the programs into one folder and starts it.
package main

import (
	"cmp"
	"context"
	"crypto/rand"
	_ "embed"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/signal"
	"path/filepath"
	"syscall"
	"text/template"
	"time"
)

//go:embed texts.tmpl
var texts string

// demo is what the texts are filled with.
type demo struct {
	Folder    string
	AccessTTL time.Duration

	Dashboard, Tollgate, API, Inbox, Google, Apple, Stripe *site

	DashboardSecret, APISecret, SeedSecret, GoogleSecret string
	StripeKey, WebhookSecret                             string
	Admin, User                                          account

	Tour tour
}

func main() {
	port := flag.Int("port", 4400, "the first of seven ports; from a busy one on, free ones are picked")
	tollgate := flag.String("tollgate", "", "the server's binary (default: the one beside this program)")
	accessTTL := flag.Duration("access-ttl", 15*time.Minute, "the lifetime of the dashboard's access tokens")
	flag.Parse()

	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	d := &demo{
		AccessTTL: *accessTTL, DashboardSecret: rand.Text(), APISecret: rand.Text(), SeedSecret: rand.Text(), GoogleSecret: rand.Text(),
		Admin: newAccount("admin@example.com", "Test Admin", "admin"), User: newAccount("user@example.com", "Test User", "user"),
	}
	err := d.run(ctx, *port, *tollgate)
	// Ctrl-C reaches the children too, so their exit is then no failure.
	interrupted := ctx.Err() != nil
	stop()
	if !interrupted {
		fmt.Fprintln(os.Stderr, "demo:", err)
		os.Exit(1)
	}
	fmt.Println("\nThe demo has stopped.")
}

func (d *demo) run(ctx context.Context, port int, tollgate string) error {
	self, err := os.Executable()
	if err != nil {
		return fmt.Errorf("find the programs: %w", err)
	}
	beside := func(name string) string { return filepath.Join(filepath.Dir(self), name) }
	if d.Folder, err = os.MkdirTemp("", "tollgate-demo-"); err != nil {
		return fmt.Errorf("make the data folder: %w", err)
	}
	defer func() {
		if err := os.RemoveAll(d.Folder); err != nil {
			fmt.Fprintln(os.Stderr, "demo:", err)
		}
	}()
	if err := reserve(ctx, port, &d.Dashboard, &d.Tollgate, &d.API, &d.Inbox, &d.Google, &d.Apple, &d.Stripe); err != nil {
		return err
	}
	// Passkeys need a host name.
	d.Tollgate.URL = "http://localhost:" + d.Tollgate.port()
	d.Inbox.serve(inbox(filepath.Join(d.Folder, "data", "outbox")))
	text := template.Must(template.New("").Parse(texts))
	if err := errors.Join(d.serveStandIns(), d.write(text, "tollgate.yaml")); err != nil {
		return err
	}

	programs := newPrograms(ctx, d.Folder)
	defer programs.stop()
	if err := programs.start(d.Tollgate, "", cmp.Or(tollgate, beside("tollgate")), "serve", "--config", filepath.Join(d.Folder, "tollgate.yaml")); err != nil {
		return err
	}
	admin := d.newAdmin(ctx)
	if err := d.seed(ctx, admin); err != nil {
		return err
	}
	if err := programs.start(d.API, d.APISecret, beside("speech-api"), "-listen", d.API.Address, "-issuer", d.Tollgate.URL, "-audience", d.API.URL); err != nil {
		return err
	}
	if err := programs.start(d.Dashboard, d.DashboardSecret, beside("dashboard"),
		"-listen", d.Dashboard.Address, "-issuer", d.Tollgate.URL, "-url", d.Dashboard.URL, "-api", d.API.URL); err != nil {
		return err
	}
	if d.Tour, err = takeTour(ctx, admin, d.SampleURL()); err != nil {
		return fmt.Errorf("show an API key at work: %w", err)
	}
	if err := text.ExecuteTemplate(os.Stdout, "welcome", d); err != nil {
		return fmt.Errorf("print the directions: %w", err)
	}
	return programs.wait()
}

// SampleURL is a call that costs as much as the dashboard's own.
func (d *demo) SampleURL() string { return d.API.URL + "/v1/spell?text=Hello+world" }

// write fills the text of that name into a file in the data folder.
func (d *demo) write(text *template.Template, name string) error {
	file, err := os.Create(filepath.Join(d.Folder, name)) //nolint:gosec // in our own private folder
	if err != nil {
		return fmt.Errorf("write %s: %w", name, err)
	}
	return errors.Join(text.ExecuteTemplate(file, name, d), file.Close())
}
