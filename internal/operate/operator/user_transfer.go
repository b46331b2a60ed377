package operator

import (
	"bufio"
	"context"
	"encoding/base32"
	"encoding/json"
	"fmt"
	"io"
	"time"

	"github.com/tollgate-id/tollgate/internal/identity/external"
	"github.com/tollgate-id/tollgate/internal/identity/factors"
	"github.com/tollgate-id/tollgate/internal/operate/userimport"
	"github.com/tollgate-id/tollgate/internal/platform/audit"
	"github.com/tollgate-id/tollgate/internal/platform/docstore"
	"github.com/tollgate-id/tollgate/storage"
)

// ImportUsers reads files of users into the store.
func (o *Operator) ImportUsers(ctx context.Context, files []userimport.File, options userimport.Options) (userimport.Summary, error) {
	if err := o.permitDanger(ctx); err != nil {
		return userimport.Summary{}, err
	}
	d := o.desk
	importer := userimport.Importer{
		Users: d.Store.Users, Lifecycle: d.Lifecycle, Factors: d.Factors, Identities: d.Identities, Sessions: d.Sessions,
		Clients: d.Clients, Billing: o.Billing, Vault: d.Vault, Audit: d.Audit, Now: d.Now,
	}
	options.Actor = o.Actor
	return importer.Import(ctx, files, options)
}

// exportedUser is a user as the import's format tollgate reads them.
type exportedUser struct {
	ID               string                   `json:"id"`
	Email            string                   `json:"email"`
	EmailVerified    bool                     `json:"emailVerified"`
	Name             string                   `json:"name"`
	Role             storage.Role             `json:"role"`
	Disabled         bool                     `json:"disabled"`
	CreatedAt        time.Time                `json:"createdAt"`
	HasPassword      bool                     `json:"hasPassword"`
	HasAuthenticator bool                     `json:"hasAuthenticator"`
	Locale           string                   `json:"locale,omitempty"`
	Metadata         storage.JSONText         `json:"metadata,omitempty"`
	Terms            *storage.TermsAcceptance `json:"terms,omitempty"`
	StripeCustomerID string                   `json:"stripeCustomerId,omitempty"`
	Plan             string                   `json:"plan,omitempty"`
	PlanUntil        time.Time                `json:"planUntil,omitzero"`

	PasswordHash string                    `json:"passwordHash,omitempty"`
	TOTPSecret   string                    `json:"totpSecret,omitempty"`
	Links        []external.Portable       `json:"links,omitempty"`
	Passkeys     []factors.PortablePasskey `json:"passkeys,omitempty"`
}

// WriteUsersJSON writes every user as a JSON array, a line each. withSecrets adds their ways to sign in.
func (o *Operator) WriteUsersJSON(ctx context.Context, out io.Writer, withSecrets bool) error {
	if withSecrets {
		if err := o.permitDanger(ctx); err != nil {
			return err
		}
		o.desk.Audit.Record(ctx, audit.Event{Type: "users.exported", Actor: o.Actor, Detail: "with secrets"})
	}
	buffered, separator := bufio.NewWriter(out), ""
	_ = buffered.WriteByte('[') // Flush reports it
	for user, err := range o.desk.Store.Users.Each(ctx, docstore.Query{Limit: maxLimit}) {
		if err != nil {
			return err
		}
		if user.Deleted {
			continue
		}
		exported, err := o.exportUser(ctx, user, withSecrets)
		if err != nil {
			return fmt.Errorf("export user %s: %w", user.ID, err)
		}
		line, err := json.Marshal(exported) //nolint:gosec // it has secrets only if they were asked for
		if err == nil {
			_, err = fmt.Fprintf(buffered, "%s\n%s", separator, line)
		}
		if separator = ","; err != nil {
			return err
		}
	}
	_, _ = buffered.WriteString("\n]\n")
	return buffered.Flush()
}

func (o *Operator) exportUser(ctx context.Context, user *storage.User, withSecrets bool) (exportedUser, error) {
	secret, err := o.desk.Factors.PackTOTP(ctx, user.ID)
	if err != nil {
		return exportedUser{}, err
	}
	subscriber, err := o.Billing.Subscribers.Get(ctx, user.ID)
	if err != nil {
		return exportedUser{}, err
	}
	exported := exportedUser{
		ID: user.ID, Email: user.Email, EmailVerified: user.EmailVerified, Name: user.Name, Role: user.Role, Disabled: user.Disabled,
		CreatedAt: user.CreatedAt, HasPassword: user.PasswordHash != "", HasAuthenticator: secret != nil, StripeCustomerID: subscriber.CustomerID,
		Locale: user.Locale, Metadata: user.SellerData, Terms: user.Terms,
	}
	if grant := subscriber.Grant; grant != nil && (grant.Until.IsZero() || grant.Until.After(o.desk.Now())) {
		exported.Plan, exported.PlanUntil = grant.Plan, grant.Until
	}
	if !withSecrets {
		return exported, nil
	}
	exported.PasswordHash, exported.TOTPSecret = user.PasswordHash, base32.StdEncoding.WithPadding(base32.NoPadding).EncodeToString(secret)
	if exported.Links, err = o.desk.Identities.Pack(ctx, user); err == nil {
		exported.Passkeys, err = o.desk.Factors.PackPasskeys(ctx, user)
	}
	return exported, err
}
