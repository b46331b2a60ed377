package gate

import (
	"cmp"
	"net/http"
	"net/url"
	"time"

	"github.com/tollgate-id/tollgate/internal/access/accounts"
	"github.com/tollgate-id/tollgate/internal/access/dpop"
	"github.com/tollgate-id/tollgate/internal/access/gates"
	"github.com/tollgate-id/tollgate/internal/access/guard"
	"github.com/tollgate-id/tollgate/internal/doors/jsonapi"
	"github.com/tollgate-id/tollgate/internal/doors/web"
	"github.com/tollgate-id/tollgate/internal/platform/config"
	"github.com/tollgate-id/tollgate/internal/platform/problem"
	"github.com/tollgate-id/tollgate/internal/platform/request"
)

// maxTerm bounds the audience, the scope, the feature and the meter, which refusals repeat.
const maxTerm = 1000

type checkInput struct {
	// Credential is empty if the customer sent none, and nil if the service has forgotten to pass it on.
	Credential     *string         `json:"credential"`
	Audience       string          `json:"audience"`
	Scope          string          `json:"scope"`
	Feature        string          `json:"feature"`
	Meter          string          `json:"meter"`
	Amount         *int64          `json:"amount"`
	IdempotencyKey string          `json:"idempotencyKey"`
	IdempotencyTTL string          `json:"idempotencyTtl"`
	Hold           string          `json:"hold"`
	DPoP           *dpop.Forwarded `json:"dpop"`
	clientFields
}

// clientFields authenticate a service that does not use HTTP Basic, under their OAuth names.
type clientFields struct {
	ID            string `json:"client_id"`
	Secret        string `json:"client_secret"`
	Assertion     string `json:"client_assertion"`
	AssertionType string `json:"client_assertion_type"`
}

func (d *Doors) identifyService(r *http.Request) (*guard.Caller, error) {
	var posted url.Values
	if r.Header["Authorization"] == nil {
		var sent clientFields
		if err := jsonapi.Peek(r, &sent); err != nil {
			return nil, err
		}
		posted = url.Values{"client_id": {sent.ID}, "client_secret": {sent.Secret}, "client_assertion": {sent.Assertion}, "client_assertion_type": {sent.AssertionType}}
	}
	credential, err := d.Site.ClientAuth(r, posted)
	if err != nil {
		return nil, err
	}
	return d.Guard.Identify(r.Context(), credential)
}

func failCheck(w http.ResponseWriter, _ *http.Request, err error) {
	failure := jsonapi.Failure(err)
	if failure.StatusCode == http.StatusUnauthorized {
		w.Header().Set("WWW-Authenticate", `Basic realm="tollgate"`)
	}
	_ = web.WriteJSON(w, failure.StatusCode, failure) // an envelope always encodes
}

// check reads strictly, since a misspelt scope or meter would let a call through for nothing.
func (d *Doors) check(w http.ResponseWriter, r *http.Request, service *guard.Caller) error {
	input, err := readCheck(r)
	if err != nil {
		return err
	}
	question, err := input.question()
	if err != nil {
		return err
	}
	decision, err := d.Accounts.Check(r.Context(), service, question)
	if err != nil {
		return err
	}
	noteOutcome(r, decision)
	reply, reused := d.replies.Get().(*[]byte)
	if !reused {
		reply = new([]byte)
	}
	defer d.replies.Put(reply)
	*reply = appendDecision((*reply)[:0], decision)
	web.SetHeaders(w.Header(), "Content-Type", "application/json") // nobody caches the reply to a POST
	_, _ = w.Write(*reply)                                         // a service that has gone cannot be told
	return nil
}

// noteOutcome tells the log and the metrics of a decision.
func noteOutcome(r *http.Request, decision accounts.Decision) {
	info := request.From(r.Context())
	if info.Outcome = request.Allowed; decision.Refusal != nil {
		info.Outcome, info.Err = decision.Refusal.Code, cmp.Or(info.Err, error(decision.Refusal))
	}
}

func readCheck(r *http.Request) (checkInput, error) {
	body, err := jsonapi.ReadText(r)
	if err != nil {
		return checkInput{}, err
	}
	if input, plain := readPlainCheck(body); plain {
		return input, nil
	}
	var input checkInput
	err = jsonapi.UnmarshalStrictly([]byte(body), &input)
	return input, err
}

func (i *checkInput) question() (accounts.Question, error) {
	switch {
	case i.Credential == nil:
		return accounts.Question{}, problem.Invalid("credential", `The field credential is missing. Send "" if the caller sent none.`)
	case (i.Amount != nil || i.Hold != "") && i.Meter == "":
		return accounts.Question{}, problem.Invalid("meter", "The field meter is missing, so the amount could not be charged.")
	case max(len(i.Audience), len(i.Scope), len(i.Feature), len(i.Meter)) > maxTerm:
		return accounts.Question{}, problem.Invalid("", "The fields audience, scope, feature and meter can each have at most %d bytes.", maxTerm)
	case i.DPoP != nil && (i.DPoP.Method == "" || i.DPoP.URL == ""):
		return accounts.Question{}, problem.Invalid("dpop", "The field dpop needs the method and the url of the caller's request, beside its proof.")
	}
	question := accounts.Question{
		Credential: *i.Credential, Proof: i.DPoP, Audience: i.Audience, IdempotencyKey: i.IdempotencyKey,
		Terms: gates.Terms{Scope: i.Scope, Feature: i.Feature, Meter: i.Meter, Amount: 1},
	}
	if i.Amount != nil {
		question.Amount = *i.Amount
	}
	if i.IdempotencyTTL != "" {
		var err error
		if question.KeyTTL, err = config.ParseDuration(i.IdempotencyTTL); err != nil || question.KeyTTL < time.Minute {
			return question, problem.Invalid("idempotencyTtl", "The field idempotencyTtl must be a duration of a minute or more, such as 5m.")
		}
	}
	if i.Hold != "" {
		var err error
		if question.Hold, err = config.ParseDuration(i.Hold); err != nil || question.Hold == 0 {
			return question, problem.Invalid("hold", "The field hold must be a duration between 1s and 24h, such as 5m.")
		}
	}
	return question, nil
}
