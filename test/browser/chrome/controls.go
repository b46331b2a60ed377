package chrome

import (
	_ "embed"
	"fmt"

	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"

	"github.com/tollgate-id/tollgate/test/harness"
)

//go:embed controls.js
var controlsScript string

// control calls a function of controls.js.
func control[T any](tab *Tab, function string, arguments ...string) T {
	tab.t.Helper()
	expression := fmt.Sprintf("(() => {%s\nreturn %s(", controlsScript, function)
	for _, argument := range arguments {
		expression += fmt.Sprintf("%q,", argument)
	}
	return Eval[T](tab, expression+")})()")
}

// Fill replaces the text of the field with that label or name. For a select, value is an option's text or value.
func (tab *Tab) Fill(field, value string) {
	tab.t.Helper()
	if control[bool](tab, "prepareField", field, value) {
		Call(tab, input.InsertText, input.InsertTextParams{Text: value})
	}
}

// Value returns what the field with that label or name holds.
func (tab *Tab) Value(field string) string {
	tab.t.Helper()
	return control[string](tab, "valueOf", field)
}

// Click clicks the first visible button or link with that text or aria-label, and waits for the next page.
func (tab *Tab) Click(text string) {
	tab.t.Helper()
	tab.Load(tab.mouseClick(text))
}

// Press is Click for what stays on the page: a script's button, a summary, a checkbox's label.
func (tab *Tab) Press(text string) {
	tab.t.Helper()
	tab.Run(tab.mouseClick(text))
}

// Confirm is Click for a button that asks first.
func (tab *Tab) Confirm(text string) {
	tab.t.Helper()
	tab.Press(text)
	tab.Click(text)
}

func (tab *Tab) mouseClick(text string) chromedp.Action[chromedp.Void] {
	tab.t.Helper()
	point := control[[2]float64](tab, "pointAt", text)
	return chromedp.MouseClickXY(point[0], point[1])
}

// SignIn fills in the login page and sends it.
func (tab *Tab) SignIn(user harness.User) {
	tab.t.Helper()
	tab.Fill("email", user.Email)
	tab.Fill("password", user.Password)
	tab.Click("Sign in")
}
