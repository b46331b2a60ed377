package face

import (
	"encoding/json"
	"fmt"
	"net/http"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tollgate-id/tollgate/test/harness"
)

func (s shop) labelsForCustomers(t *testing.T) {
	user := s.AddUser(t)
	report := object{"subject": user.ID, "meter": "batch", "amount": 30600, "idempotencyKey": "one"}
	s.Call(t, request{URL: "/api/usage", Bearer: s.ClientToken(t, harness.API()), JSON: report}).JSON(t, http.StatusOK)
	mail := s.mailbox.Await(t, user.Email, "80% of your quota of Transcription")
	assert.Contains(t, mail.Text, "8 hours 30 minutes of the 10 hours")

	browser := s.signIn(t, user)
	notes := &harness.Client{ID: "notes"}
	shows := func(page *harness.Page, wanted ...string) {
		for _, want := range wanted {
			assert.Contains(t, page.Text(), want, page.URL)
		}
		assert.NotRegexp(t, `\b(batch|diarization|sso|audio:read|offline_access|36,?000)\b`, page.Text(), page.URL)
	}
	shows(browser.Open(t, "/pricing"), "10 hours of Transcription", "Speaker labels", "Single sign-on & <more>")
	shows(browser.Open(t, "/account/billing"), "8 hours 30 minutes of 10 hours used", "1 hour 30 minutes left", "Speaker labels")
	shows(browser.Open(t, "/account/api-keys").Submit(t, "Create key", "name", "Laptop", "quota.batch", "7200").Follow(t, "I have copied it"), "of 2 hours", "Listen to your recordings")
	shows(browser.Open(t, "/account/apps"), "Listen to your recordings", "See your plan and quota")
	consent := browser.Open(t, harness.NewAuthorization(notes, "scope", "openid audio:read").Path())
	shows(consent, "Listen to your recordings")
	consent.Submit(t, "Allow")
	shows(browser.Open(t, "/account/connections"), "Listen to your recordings")
	device := s.Post(t, &harness.Client{ID: "television"}, "/oauth2/device", harness.With(nil, "scope", "openid")).JSON(t, http.StatusOK)
	shows(browser.Open(t, device.Text("verification_uri_complete")).Submit(t, "Allow"), "needs a plan with the feature Single sign-on")
	browser.Header.Set("Accept-Language", "de")
	assert.Contains(t, s.Browser().Do(t, request{URL: "/pricing", Header: browser.Header}).Text(), "Abschrift")
}

func (s shop) labelsThroughEachDoor(t *testing.T) {
	current := func() object { return s.admin(t, http.MethodGet, "/plans", nil).JSON(t, http.StatusOK) }
	before := current()
	require.Equal(t, "Speaker labels", before.Child("labels").Child("features").Child("diarization").Text("name"))
	public := fmt.Sprint(s.Call(t, request{URL: "/api/plans"}).JSON(t, http.StatusOK))
	assert.Contains(t, public, "Abschrift")
	assert.NotContains(t, public, "Unannounced", "it is of a hidden plan")

	editor := func() *harness.Page { return s.signIn(t, s.AddUser(t, "--admin")).Open(t, "/admin/plans") }
	for door, save := range map[string]func(){
		"a program that knows no labels": func() {
			s.admin(t, http.MethodPut, "/plans", object{"defaultPlan": "free", "plans": before["plans"]}).JSON(t, http.StatusOK)
		},
		"the command line": func() {
			write(t, s.Dir, "plans.json", s.Run(t, "", "plan", "list", "--json"))
			s.Run(t, "", "plan", "save", filepath.Join(s.Dir, "plans.json"))
		},
		"the console": func() {
			require.Contains(t, editor().Submit(t, "JSON").Submit(t, "Form").Submit(t, "Save as a new version").Text(), "Saved as version")
		},
	} {
		save()
		assert.Equal(t, before["labels"], current()["labels"], door)
	}
	checked := editor().Submit(t, "Check", "labels.meters[1].name", "Audio")
	assert.Regexp(t, `\+ +"name": "Audio".*10 hours of Audio`, checked.Text())

	try := func(old, changed string, status int) object {
		return s.admin(t, http.MethodPut, "/plans?dryRun=true", json.RawMessage(strings.Replace(labelled, old, changed, 1))).JSON(t, status)
	}
	assert.Contains(t, fmt.Sprint(try(`"diarization": "`, `"diarisation": "`, http.StatusOK)["warnings"]), `Did you mean "diarization"?`)
	for want, edit := range map[string][2]string{
		`The label of "batch" must be`:                      {`"unit"`, `"units"`},
		"labels.meters.batch.translations has the language": {`"de"`, `"german"`},
		"labels.features.diarization.unit applies only":     {`"Speaker labels"`, `{"name": "S", "unit": "seconds"}`},
		"labels.features.diarization.name is missing":       {`"Speaker labels"`, `null`},
		"labels.scopes.audio:read.name must be one line":    {`Listen to`, `Listen\nto`},
		"meter is not known":                                {`"meters"`, `"meter"`},
	} {
		assert.Contains(t, try(edit[0], edit[1], http.StatusBadRequest).Text("message"), want)
	}
}
