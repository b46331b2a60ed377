package web

import (
	"crypto/rand"
	"errors"
)

// confirmation is a button that asks before it sends its form, for the template "confirm".
type confirmation struct {
	ID string
	// Action is on the button. Each of the three is plain text, or a message from t.
	Action, Question, Outcome any
	// Name and Value are the button's own field, if it has one.
	Name, Value string
	// Quiet is set if the action is no danger, though it cannot be undone.
	Quiet bool
}

// Quietly sets Quiet.
func (c confirmation) Quietly() confirmation {
	c.Quiet = true
	return c
}

func newConfirmation(action, question, outcome any, field ...string) (confirmation, error) {
	asked := confirmation{ID: "confirm-" + rand.Text()[:10], Action: action, Question: question, Outcome: outcome}
	switch len(field) {
	case 0:
	case 2:
		asked.Name, asked.Value = field[0], field[1]
	default:
		return asked, errors.New("a confirmation's field is a name and a value")
	}
	return asked, nil
}
