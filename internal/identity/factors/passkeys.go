package factors

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"

	"github.com/go-webauthn/webauthn/protocol"
	"github.com/go-webauthn/webauthn/webauthn"

	"github.com/tollgate-id/tollgate/internal/access/guard"
	"github.com/tollgate-id/tollgate/internal/identity/users"
	"github.com/tollgate-id/tollgate/internal/platform/docstore"
	"github.com/tollgate-id/tollgate/internal/platform/problem"
	"github.com/tollgate-id/tollgate/internal/platform/words"
	"github.com/tollgate-id/tollgate/storage"
)

// MaxPasskeys is how many one user may have.
const MaxPasskeys = 20

const codeInvalidPasskey = "INVALID_PASSKEY"

// methodOf is a passkey's entry in storage.User.Methods.
func methodOf(passkey *storage.Passkey) string { return "passkey:" + passkey.ID }

func registrationPurpose(caller *guard.Caller) string { return "register " + caller.Session.ID }

// storedPasskeys includes any that a crash left unlisted.
func (f *Factors) storedPasskeys(ctx context.Context, userID string) ([]*storage.Passkey, error) {
	passkeys, err := f.Store.Passkeys.All(ctx, f.Store.PasskeysByUser.Where(userID))
	if err != nil {
		return nil, fmt.Errorf("list passkeys: %w", err)
	}
	return passkeys, nil
}

func (f *Factors) holderOf(ctx context.Context, userID string) (holder, error) {
	user, err := f.Users.Store.Get(ctx, userID)
	if errors.Is(err, docstore.ErrNotFound) {
		return holder{}, problem.NotFound("There is no such user.")
	}
	if err != nil {
		return holder{}, fmt.Errorf("read user: %w", err)
	}
	passkeys, err := f.storedPasskeys(ctx, userID)
	unlisted := func(passkey *storage.Passkey) bool { return !slices.Contains(user.Methods, methodOf(passkey)) }
	return holder{user: user, passkeys: slices.DeleteFunc(passkeys, unlisted)}, err
}

// permitPasskey returns the user, if they may add a passkey now.
func (f *Factors) permitPasskey(ctx context.Context, caller *guard.Caller) (holder, error) {
	if !f.PasskeysAvailable() {
		return holder{}, passkeysUnavailable()
	}
	if err := f.permitChange(ctx, caller); err != nil {
		return holder{}, err
	}
	owner, err := f.holderOf(ctx, caller.User.ID)
	if err == nil && len(owner.passkeys) >= MaxPasskeys {
		err = problem.New(http.StatusConflict, "TOO_MANY_PASSKEYS", "An account can have {most} passkeys. Remove one first.", "most", MaxPasskeys)
	}
	return owner, err
}

// BeginPasskey starts the making of a passkey.
func (f *Factors) BeginPasskey(ctx context.Context, caller *guard.Caller) (Ceremony, error) {
	owner, err := f.permitPasskey(ctx, caller)
	if err != nil {
		return Ceremony{}, err
	}
	existing := webauthn.Credentials(owner.WebAuthnCredentials()).CredentialDescriptors()
	creation, session, err := f.RelyingParty.BeginRegistration(owner, webauthn.WithExclusions(existing))
	if err != nil {
		return Ceremony{}, fmt.Errorf("begin passkey registration: %w", err)
	}
	return f.sealCeremony(registrationPurpose(caller), creation.Response, session)
}

// AddPasskey ends what BeginPasskey started in the same session. name may be empty.
func (f *Factors) AddPasskey(ctx context.Context, caller *guard.Caller, name string, response Response) (PasskeySummary, error) {
	owner, err := f.permitPasskey(ctx, caller)
	if err != nil {
		return PasskeySummary{}, err
	}
	if name, err = users.NormalizeName(name); err != nil {
		return PasskeySummary{}, err
	}
	ctx = context.WithoutCancel(ctx)
	credential, err := f.verifyCreation(ctx, owner, registrationPurpose(caller), response)
	if err != nil {
		return PasskeySummary{}, err
	}
	passkey := &storage.Passkey{
		Meta: docstore.Meta{ID: digest(credential.ID)}, UserID: owner.user.ID, Name: cmp.Or(name, "Passkey"), CreatedAt: f.Now(),
		CredentialID: credential.ID, PublicKey: credential.PublicKey,
		SignCount: credential.Authenticator.SignCount, BackupEligible: credential.Flags.BackupEligible,
	}
	err = f.announcing(ctx, caller, news{
		event: "passkey.added", detail: passkey.Name, subject: words.T("A passkey was added"),
		text: words.T("The passkey “{name}” was added to your account. It signs in without a password or a code, until it is removed on your account's security page.", "name", passkey.Name),
	}, func(ctx context.Context) error { return f.storePasskey(ctx, passkey) })
	if err != nil {
		return PasskeySummary{}, err
	}
	return summarizePasskey(passkey), caller.Proved(ctx)
}

func (f *Factors) verifyCreation(ctx context.Context, owner holder, purpose string, response Response) (*webauthn.Credential, error) {
	state, err := f.openCeremony(purpose, response.State)
	if err != nil {
		return nil, err
	}
	parsed, err := protocol.ParseCredentialCreationResponseBytes(response.Credential)
	if err != nil {
		return nil, unreadableCredential()
	}
	credential, err := f.RelyingParty.CreateCredential(owner, state.Session, parsed)
	if err != nil {
		refusal := problem.New(http.StatusBadRequest, codeInvalidPasskey, "The passkey could not be verified. It must be made for this site, and be protected by a PIN, fingerprint or face.")
		return nil, fmt.Errorf("%w: %w", refusal, err)
	}
	return credential, f.spendCeremony(ctx, state)
}

func unreadableCredential() error {
	return problem.Invalid("credential", "The credential is not a PublicKeyCredential in its JSON form.")
}

// storePasskey writes the record before the user's list, so that the list never names a way in that does not work.
func (f *Factors) storePasskey(ctx context.Context, passkey *storage.Passkey) error {
	err := f.Store.Passkeys.Insert(ctx, passkey)
	if errors.Is(err, docstore.ErrDuplicate) {
		return problem.New(http.StatusConflict, "PASSKEY_EXISTS", "This passkey is already registered.")
	}
	if err != nil {
		return fmt.Errorf("store passkey: %w", err)
	}
	_, err = f.Users.AddMethod(ctx, passkey.UserID, methodOf(passkey))
	if errors.Is(err, docstore.ErrNotFound) {
		// The user has just been deleted, and the erasure may have passed already.
		return errors.Join(err, f.Store.Passkeys.Delete(ctx, passkey.ID))
	}
	return err
}

// RemovePasskey removes one of the user's passkeys, unless it is their last way in.
func (f *Factors) RemovePasskey(ctx context.Context, caller *guard.Caller, id string) error {
	if err := f.permitChange(ctx, caller); err != nil {
		return err
	}
	passkey, err := f.Store.Passkeys.Get(ctx, id)
	if err != nil && !errors.Is(err, docstore.ErrNotFound) {
		return fmt.Errorf("read passkey: %w", err)
	}
	if err != nil || passkey.UserID != caller.User.ID {
		return problem.NotFound("You have no such passkey.")
	}
	return f.announcing(ctx, caller, news{
		event: "passkey.removed", detail: passkey.Name, subject: words.T("A passkey was removed"),
		text: words.T("The passkey “{name}” was removed from your account, and no longer signs in.", "name", passkey.Name),
	}, func(ctx context.Context) error { return f.dropPasskey(ctx, passkey) })
}

func (f *Factors) dropPasskey(ctx context.Context, passkey *storage.Passkey) error {
	if _, err := f.Users.RemoveMethod(ctx, passkey.UserID, methodOf(passkey)); err != nil {
		return err
	}
	if err := f.Store.Passkeys.Delete(ctx, passkey.ID); err != nil {
		return fmt.Errorf("delete passkey: %w", err)
	}
	return nil
}
