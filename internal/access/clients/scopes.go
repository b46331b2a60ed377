package clients

import (
	"slices"

	"github.com/tollgate-id/tollgate/internal/platform/labels"
	"github.com/tollgate-id/tollgate/internal/platform/words"
	"github.com/tollgate-id/tollgate/storage"
)

// The scopes that Tollgate itself gives a meaning.
const (
	ScopeOpenID        = "openid"
	ScopeProfile       = "profile"
	ScopeEmail         = "email"
	ScopeSubscription  = "subscription"
	ScopeOfflineAccess = "offline_access"
	ScopeUsageWrite    = "usage:write"
	ScopeAdmin         = "admin"
)

// UserScopes lists the standard scopes of a client that signs users in.
func UserScopes() []string {
	return []string{ScopeOpenID, ScopeProfile, ScopeEmail, ScopeSubscription, ScopeOfflineAccess}
}

// AllowedScopes returns those of the scopes that the client has, in order and each once.
func AllowedScopes(client *storage.Client, scopes []string) []string {
	allowed := []string{}
	for _, scope := range scopes {
		if slices.Contains(client.Scopes, scope) && !slices.Contains(allowed, scope) {
			allowed = append(allowed, scope)
		}
	}
	return allowed
}

// ScopesFor is AllowedScopes for a user's token: only an admin can hand on the admin scope.
func ScopesFor(client *storage.Client, user *storage.User, scopes []string) []string {
	return slices.DeleteFunc(AllowedScopes(client, scopes), func(scope string) bool {
		return scope == ScopeAdmin && user.Role != storage.RoleAdmin
	})
}

// DefaultScopes returns what a client gets for itself when it names no scope.
func DefaultScopes(client *storage.Client) []string {
	if len(client.DefaultScopes) > 0 {
		return client.DefaultScopes
	}
	return client.Scopes
}

// DefaultUserScopes returns what a client gets for a user when it names no scope.
// Unless the operator has listed them, openid and admin have to be asked for.
func DefaultUserScopes(client *storage.Client) []string {
	if len(client.DefaultScopes) > 0 {
		return client.DefaultScopes
	}
	return slices.DeleteFunc(slices.Clone(client.Scopes), func(scope string) bool {
		return scope == ScopeOpenID || scope == ScopeAdmin
	})
}

// AllowsResource reports whether the client may have tokens for a resource (RFC 8707).
func AllowsResource(client *storage.Client, resource string) bool {
	return slices.Contains(client.Resources, resource) || slices.Contains(client.Audience, resource)
}

// DescribeScope says what a scope lets a client do, for its user to read.
func DescribeScope(named labels.Labels, scope string) words.Text {
	if own := named.Scope(scope); own != nil {
		return own
	}
	switch scope {
	case ScopeOpenID:
		return words.T("Know which account is yours")
	case ScopeProfile:
		return words.T("See your name and role")
	case ScopeEmail:
		return words.T("See your e-mail address")
	case ScopeSubscription:
		return words.T("See your plan and quota")
	case ScopeOfflineAccess:
		return words.T("Keep this access while you are away")
	case ScopeAdmin:
		return words.T("Administer this server with all your powers")
	}
	return words.T("Use the permission “{scope}”", "scope", scope)
}
