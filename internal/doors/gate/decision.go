package gate

import (
	"cmp"
	"net/http"

	"github.com/tollgate-id/tollgate/internal/access/accounts"
	"github.com/tollgate-id/tollgate/internal/access/tokens"
	"github.com/tollgate-id/tollgate/internal/platform/jsonappend"
	"github.com/tollgate-id/tollgate/internal/platform/problem"
)

// appendDecision writes the reply that jsonapi/openapi/check.yaml describes.
func appendDecision(to []byte, decision accounts.Decision) []byte {
	verdict := cmp.Or(decision.Refusal, &problem.Problem{Status: http.StatusOK, Code: "ALLOWED", Message: "Go ahead."})
	to = jsonappend.Bool(to, `{"allowed":`, decision.Refusal == nil)
	to = jsonappend.Int(to, `,"status":`, int64(verdict.Status))
	to = jsonappend.String(to, `,"code":`, verdict.Code)
	to = jsonappend.String(to, `,"message":`, verdict.Message)
	to = append(to, `,"headers":{`...)
	separator := ""
	for _, header := range headersOf(decision) {
		if header.value != "" {
			to, separator = jsonappend.String(jsonappend.String(to, separator, header.name), ":", header.value), ","
		}
	}
	to = append(to, '}')
	if decision.Duplicate {
		to = append(to, `,"duplicate":true`...)
	}
	to = jsonappend.Optional(to, `,"holdId":`, decision.HoldID)
	if customer := decision.Customer; customer != nil {
		to = jsonappend.String(to, `,"sub":`, customer.Subject)
		to = jsonappend.Optional(to, `,"accountId":`, customer.AccountID)
		to = jsonappend.Optional(to, `,"teamId":`, customer.TeamID)
		to = jsonappend.Optional(to, `,"teamRole":`, string(customer.TeamRole))
		if customer.Metadata != "" {
			to = append(append(to, `,"metadata":`...), customer.Metadata...)
		}
		if customer.TeamMetadata != "" {
			to = append(append(to, `,"teamMetadata":`...), customer.TeamMetadata...)
		}
		to = jsonappend.String(to, `,"clientId":`, customer.ClientID)
		to = appendActor(to, customer.Actor)
		to = jsonappend.String(to, `,"scope":`, customer.Scope)
		if customer.Standing != nil {
			to = jsonappend.String(to, `,"type":`, customer.Standing.Type())
			to = customer.Subscription.AppendJSON(append(to, `,"subscription":`...), decision.Remaining, decision.Credits)
		}
	}
	return append(to, '}')
}

func appendActor(to []byte, actor *tokens.Actor) []byte {
	if actor == nil {
		return to
	}
	return append(appendActor(jsonappend.String(to, `,"act":{"sub":`, actor.Subject), actor.Earlier), '}')
}
