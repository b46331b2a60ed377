package main

import (
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"log"
	"net/http"
	"slices"
	"strings"
	"unicode/utf8"
)

type api struct {
	tollgate *tollgate
	audience string
}

// guard admits a token that is active now, was issued for this API, and has the scope.
func (a *api) guard(scope string, next func(http.ResponseWriter, *http.Request, claims)) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		scheme, token, _ := strings.Cut(r.Header.Get("Authorization"), " ")
		if !strings.EqualFold(scheme, "Bearer") || token == "" {
			w.Header().Set("WWW-Authenticate", "Bearer")
			refuse(w, http.StatusUnauthorized, "Send an access token in the Authorization header.")
			return
		}
		caller, err := a.tollgate.introspect(r.Context(), token)
		switch {
		case err != nil:
			unavailable(w, err)
		// A token of type DPoP is good only with a proof, which this API does not check.
		case !caller.Active || caller.TokenType != "Bearer" || !slices.Contains(caller.Audience, a.audience):
			w.Header().Set("WWW-Authenticate", `Bearer error="invalid_token"`)
			refuse(w, http.StatusUnauthorized, "The token has expired, was revoked, or is not for this API.")
		case !slices.Contains(strings.Fields(caller.Scope), scope):
			w.Header().Set("WWW-Authenticate", fmt.Sprintf(`Bearer error="insufficient_scope", scope=%q`, scope))
			refuse(w, http.StatusForbidden, "The token lacks the scope "+scope+".")
		default:
			next(w, r, caller)
		}
	}
}

// spell charges before it works, so that parallel calls cannot overspend.
func (a *api) spell(w http.ResponseWriter, r *http.Request, caller claims) {
	var input struct {
		Text string `json:"text"`
	}
	if err := json.NewDecoder(http.MaxBytesReader(w, r.Body, 64<<10)).Decode(&input); err != nil || input.Text == "" {
		refuse(w, http.StatusBadRequest, `Send JSON of up to 64 KiB, such as {"text": "Hello"}.`)
		return
	}
	cost := utf8.RuneCountInString(input.Text)
	// The key is ours. A caller who could choose it would repeat it, and pay only once.
	remaining, err := a.tollgate.report(r.Context(), usage{Subject: caller.Subject, Meter: "characters", Amount: cost, IdempotencyKey: rand.Text()})
	switch {
	case errors.Is(err, errQuotaExceeded):
		refuse(w, http.StatusPaymentRequired, fmt.Sprintf("Not enough quota: this text costs %d, and your plan has %d left.", cost, remaining))
	case errors.Is(err, errNoPayer):
		refuse(w, http.StatusForbidden, "This app has no owner to charge.")
	case err != nil:
		unavailable(w, err)
	default:
		reply(w, http.StatusOK, struct {
			Speech    string `json:"speech"`
			Remaining int64  `json:"remaining"`
		}{radioAlphabet(input.Text), remaining})
	}
}

// radioAlphabet is the work that this API sells.
func radioAlphabet(text string) string {
	words := strings.Fields(`Alfa Bravo Charlie Delta Echo Foxtrot Golf Hotel India Juliett Kilo Lima Mike
		November Oscar Papa Quebec Romeo Sierra Tango Uniform Victor Whiskey Xray Yankee Zulu`)
	var spoken []string
	for _, character := range strings.ToLower(text) {
		switch {
		case 'a' <= character && character <= 'z':
			spoken = append(spoken, words[character-'a'])
		case character == ' ':
			spoken = append(spoken, "/")
		default:
			spoken = append(spoken, string(character))
		}
	}
	return strings.Join(spoken, " ")
}

// unavailable fails closed. A 401 would make the caller throw away a token that may be good.
func unavailable(w http.ResponseWriter, err error) {
	log.Printf("no answer from Tollgate: %v", err)
	w.Header().Set("Retry-After", "5")
	refuse(w, http.StatusServiceUnavailable, "Your access cannot be checked just now. Try again shortly.")
}

func refuse(w http.ResponseWriter, status int, message string) {
	reply(w, status, struct {
		Message string `json:"message"`
	}{message})
}

func reply(w http.ResponseWriter, status int, body any) {
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(status)
	_ = json.NewEncoder(w).Encode(body) // the caller may have gone
}
