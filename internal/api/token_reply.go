package api

import (
	"net/http"

	"github.com/tollgate-id/tollgate/internal/request"
	"github.com/tollgate-id/tollgate/internal/tokens"
)

type tokenReply struct {
	Envelope
	AccessToken  string `json:"accessToken"`
	RefreshToken string `json:"refreshToken,omitempty"`
	ExpiresIn    int64  `json:"expiresIn"`
	// SubscriptionEnd is in milliseconds.
	SubscriptionEnd *int64 `json:"subscriptionEnd"`
	IsVerified      bool   `json:"isVerified"`
}

func writeTokens(w http.ResponseWriter, r *http.Request, issuance *tokens.Issuance, message string) error {
	request.From(r.Context()).UserID = issuance.User.ID
	pair, err := issuance.Issue(r.Context())
	if err != nil {
		return err
	}
	return Write(w, tokenReply{
		Envelope: OK(message), AccessToken: pair.AccessToken, RefreshToken: pair.RefreshToken,
		ExpiresIn: issuance.ExpiresIn(), IsVerified: issuance.User.EmailVerified,
	})
}
