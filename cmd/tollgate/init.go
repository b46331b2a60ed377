package main

import (
	"cmp"
	"context"
	"errors"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/tollgate-id/tollgate/billing"
	"github.com/tollgate-id/tollgate/internal/operate/operator"
	"github.com/tollgate-id/tollgate/internal/platform/backend"
	"github.com/tollgate-id/tollgate/internal/platform/config"
	"github.com/tollgate-id/tollgate/storage"
)

// The first plan, which is every account's until there are others.
const (
	firstQuota     = 1000
	firstRateLimit = 60
)

// starter is a new set-up: what init was asked for, and what came of it. Its json tags are init's output.
type starter struct {
	Config   string `json:"config"`
	Issuer   string `json:"issuer"`
	ClientID string `json:"clientId"`
	Scope    string `json:"scope"`
	Meter    string `json:"meter"`
	Audience string `json:"audience,omitempty"`

	ClientSecretFile string `json:"clientSecretFile"`
	GateSecretFile   string `json:"gateSecretFile"`

	Store     string `json:"store"`
	MadeStore bool   `json:"madeStore"`
	MadePlan  bool   `json:"madePlan"`
}

func newInitCommand(g *globalFlags) *cobra.Command {
	var s starter
	command := &cobra.Command{
		Use:   "init",
		Short: "Write a config for selling one API, and make the store with a first plan",
		Long: "Write a commented " + usualConfigFile + ", or the file that --config names, with a client for your API and a gate for its proxy.\n" +
			"Their secrets go into the folder secrets beside it. No file is replaced, and a store that exists keeps its data and its plans.",
		Example: "  tollgate init\n  tollgate init --id speech-api --scope speech --meter characters --audience https://api.example.com",
		Args:    cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error {
			var err error
			if s.Config, err = filepath.Abs(cmp.Or(g.configPath(), usualConfigFile)); err != nil {
				return err
			}
			var files newFiles
			if err = s.writeFiles(&files); err == nil {
				err = s.fillStore(command)
			}
			if err != nil {
				return errors.Join(err, files.remove())
			}
			steps, err := s.text("next steps")
			if err != nil {
				return err
			}
			return output{data: s, note: steps}.write(command.OutOrStdout(), g.asJSON)
		},
	}
	flags := command.Flags()
	flags.StringVar(&s.ClientID, "id", "my-api", "the client `ID` of your API")
	flags.StringVar(&s.Scope, "scope", "api", "the `SCOPE` that customers' keys get")
	flags.StringVar(&s.Meter, "meter", "calls", "the `METER` that the plan has a quota for")
	flags.StringVar(&s.Audience, "audience", "", "the `URL` of your API, which those keys are then for (default: the issuer)")
	return command
}

// fillStore goes by the file as it was written, and by the environment, as the server will.
func (s *starter) fillStore(command *cobra.Command) error {
	settings, err := config.Load(s.Config, os.Environ())
	if err != nil {
		return err
	}
	existed, err := storeExists(command, settings)
	if err != nil {
		return err
	}
	s.Issuer, s.Store, s.MadeStore = settings.Issuer, backend.Place(settings), !existed
	fill := func(settings *config.Config) error {
		return admit(command, settings, func(op *operator.Operator) error { return s.savePlan(command.Context(), op) })
	}
	// A trial first, so that a bad flag leaves no store behind.
	if err := onScratchStore(settings, fill); err != nil {
		return err
	}
	if err := fill(settings); err != nil {
		return err
	}
	if s.MadeStore {
		remark(command, "made a new store in "+s.Store)
	}
	return nil
}

func (s *starter) savePlan(ctx context.Context, op *operator.Operator) error {
	current, err := op.Billing.Plans.Current(ctx)
	if err != nil {
		return err
	}
	if s.MadePlan = current.Version == 0; !s.MadePlan {
		return nil
	}
	_, err = op.Billing.Editor.Save(ctx, op.Actor, billing.Draft{IfVersion: new(0), DefaultPlan: "free", Plans: []storage.Plan{{
		ID: "free", Name: "Free", Quota: storage.Amounts{{Meter: s.Meter, Value: firstQuota}}, RateLimits: []storage.RateLimit{{Limit: firstRateLimit, Per: "1m"}},
	}}}, false)
	return err
}
