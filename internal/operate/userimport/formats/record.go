// Package formats knows how other systems write their users. Each format maps its columns onto one Record.
package formats

import (
	"fmt"
	"slices"
	"time"

	"github.com/tollgate-id/tollgate/internal/identity/external"
	"github.com/tollgate-id/tollgate/internal/identity/factors"
	"github.com/tollgate-id/tollgate/storage"
)

// Place is where a row starts.
type Place struct {
	File string
	Line int
}

// Record is a user as a row has them or, from a companion file, a part of one. What the row does not say is zero.
type Record struct {
	Place Place
	// Companion marks a part of the user whose ID it has.
	Companion bool `json:",omitzero"`
	// Fault is why the row cannot be imported. Warnings are what of it does not carry over.
	Fault    string   `json:",omitzero"`
	Warnings []string `json:",omitzero"`
	// LeftOut says why the row is no user to import. It may still be Barred.
	LeftOut string `json:",omitzero"`

	ID string `json:",omitzero"`
	// OtherIDs are further IDs by which companions name the user.
	OtherIDs  []string                 `json:",omitzero"`
	Email     string                   `json:",omitzero"`
	Verified  *bool                    `json:",omitzero"`
	Name      string                   `json:",omitzero"`
	Role      storage.Role             `json:",omitzero"`
	Barred    bool                     `json:",omitzero"`
	CreatedAt time.Time                `json:",omitzero"`
	Metadata  storage.JSONText         `json:",omitzero"`
	Locale    string                   `json:",omitzero"`
	Terms     *storage.TermsAcceptance `json:",omitzero"`
	// Undated marks a date of creation that could not be read, and Demoted an admin flag that was not kept.
	Undated, Demoted bool `json:",omitzero"`
	// Own marks a user from another Tollgate, who is whole even without an address or a link.
	Own bool `json:",omitzero"`

	Credentials
	Pending Pending `json:",omitzero"`

	Customer string             `json:",omitzero"`
	Paid     bool               `json:",omitzero"`
	Grant    *storage.PlanGrant `json:",omitzero"`
	Usage    storage.Amounts    `json:",omitzero"`
	// Ended marks a subscription that is over, which gives way to any other.
	Ended bool `json:",omitzero"`
}

// Credentials are a user's ways in.
type Credentials struct {
	PasswordHash string                    `json:",omitzero"`
	TOTP         []byte                    `json:",omitzero"`
	Links        []external.Portable       `json:",omitzero"`
	Passkeys     []factors.PortablePasskey `json:",omitzero"`
}

// Methods returns the links and passkeys as storage.User.Methods has them.
func (c Credentials) Methods() (methods []string) {
	for _, link := range c.Links {
		methods = append(methods, link.Method())
	}
	for _, passkey := range c.Passkeys {
		methods = append(methods, passkey.Method())
	}
	return methods
}

// Pending is what only the other files can settle.
type Pending struct {
	// Password says where the hash is, for a user who has one that the row does not give.
	Password string `json:",omitzero"`
	// FirebaseHash and FirebaseSalt wait for the project's parameters.
	FirebaseHash, FirebaseSalt string `json:",omitzero"`
	// Factor is a second factor that a secret from a companion would account for. LostFactors are those that cannot carry over.
	Factor      string   `json:",omitzero"`
	LostFactors []string `json:",omitzero"`
	// Providers are those with which the user is said to sign in. Aliased are links under a Keycloak realm's own names.
	Providers []string            `json:",omitzero"`
	Aliased   []external.Portable `json:",omitzero"`
}

func (r *Record) warn(format string, args ...any) {
	r.Warnings = append(r.Warnings, fmt.Sprintf(format, args...))
}

// refuse keeps the first fault.
func (r *Record) refuse(format string, args ...any) {
	if r.Fault == "" {
		r.Fault = fmt.Sprintf(format, args...)
	}
}

func (r *Record) addLink(link external.Portable) {
	if !slices.Contains(r.Links, link) {
		r.Links = append(r.Links, link)
	}
}

func (r *Record) loseFactor(format string, args ...any) {
	r.Pending.LostFactors = append(r.Pending.LostFactors, fmt.Sprintf(format, args...))
}
