package console

import "github.com/tollgate-id/tollgate/internal/operate/operator"

// checklist is what the overview opens with, until every step is taken.
type checklist struct {
	operator.Checklist
	CheckURL, WebhookURL string
}

// Taken counts the steps that are done.
func (c checklist) Taken() (count int) {
	for _, done := range []bool{c.Mail, c.Stripe, c.Plan, c.Client, c.Call} {
		if done {
			count++
		}
	}
	return count
}

// Urgent is false once only Stripe is left, which a seller who grants plans by hand never needs.
func (c checklist) Urgent() bool { return !c.Mail || !c.Plan || !c.Client || !c.Call }
