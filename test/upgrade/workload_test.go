package upgrade

import (
	"errors"
	"fmt"
	"net/http"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tollgate-id/tollgate/test/harness"
)

const (
	rollingQuota    = 1_000_000
	rollingPassword = "the pass phrase of a test user"
)

// workload is what a fleet is asked during an upgrade, and what it has acknowledged.
type workload struct {
	*fleet
	loads              []*load
	operator, reporter string

	payer   harness.User
	browser *harness.Browser
	// payersToken is from before the upgrade. refresh belongs to the load that refreshes.
	payersToken, refresh string
	charged              atomic.Int64

	mu            sync.Mutex
	users, ended  []string
	reportedUnder []string
}

func newWorkload(t *testing.T, f *fleet) *workload {
	first := f.nodes[0]
	w := &workload{fleet: f, operator: first.ClientToken(t, harness.Operator()), reporter: first.ClientToken(t, harness.API()), browser: first.Browser()}
	_, err := w.admin(0, http.MethodPut, "plans", harness.Object{"defaultPlan": "free", "plans": []harness.Object{{"id": "free", "name": "Free", "quota": harness.Object{"batch": rollingQuota}}}})
	require.NoError(t, err)
	w.payer, err = w.addUser(0, "payer")
	require.NoError(t, err)
	tokens := w.browser.Tokens(t, harness.Dashboard(), w.payer, "scope", "openid offline_access")
	w.payersToken, w.refresh = tokens.Access, tokens.Refresh
	w.loads = []*load{
		{name: "usage reports", round: w.report("a")},
		{name: "more usage reports for the same account", round: w.report("b")},
		{name: "checks, which charge that account at a node that knows them", round: w.charge},
		{name: "refreshes", round: w.rotate},
		{name: "tokens revoked", round: w.revokeToken},
		{name: "clients deleted", round: w.deleteClient},
		{name: "users signed in, and then signed out or disabled", round: w.endSession},
	}
	return w
}

func (w *workload) await(t *testing.T, rounds int64) {
	t.Helper()
	var enough []int64
	for _, load := range w.loads {
		enough = append(enough, load.done.Load()+rounds)
	}
	for i, load := range w.loads {
		for start := time.Now(); load.done.Load() < enough[i]; time.Sleep(10 * time.Millisecond) {
			require.False(t, t.Failed() || time.Since(start) > 5*time.Minute, "gave up waiting for %s", load.name)
		}
	}
}

func (w *workload) note(list *[]string, item string) {
	w.mu.Lock()
	defer w.mu.Unlock()
	*list = append(*list, item)
}

func (w *workload) admin(turn int, method, path string, body any) (harness.Object, error) {
	return w.call(turn, harness.Request{Method: method, URL: "/admin/api/" + path, Bearer: w.operator, JSON: body})
}

func (w *workload) addUser(turn int, name string) (harness.User, error) {
	user := harness.User{Email: name + "@example.com", Password: rollingPassword}
	reply, err := w.admin(turn, http.MethodPost, "users", harness.Object{"email": user.Email, "password": user.Password, "emailVerified": true})
	user.ID = reply.Child("user").Text("id")
	w.note(&w.users, user.ID)
	return user, err
}

func (w *workload) sendReport(turn int, key string) (harness.Object, error) {
	return w.call(turn, harness.Request{URL: "/api/usage", Bearer: w.reporter, JSON: harness.Object{"subject": w.payer.ID, "meter": "batch", "amount": 1, "idempotencyKey": key}})
}

// report sends each report to one node, and again to the next.
func (w *workload) report(series string) func(int) error {
	return func(number int) error {
		key := fmt.Sprint(series, number)
		_, err := w.sendReport(number, key)
		again, againErr := w.sendReport(number+1, key)
		if err = errors.Join(err, againErr); err == nil && again["duplicate"] != true {
			return errors.New("a report was counted twice")
		}
		w.note(&w.reportedUnder, key)
		return err
	}
}

// charge takes a 404 for a node from before there were checks.
func (w *workload) charge(number int) error {
	question := harness.Object{"credential": w.payersToken, "meter": "batch", "idempotencyKey": fmt.Sprint("check", number)}
	decision, err := w.call(number, harness.Request{URL: "/api/check", Basic: harness.API(), JSON: question}, http.StatusNotFound)
	if decision == nil {
		return err
	}
	if decision["allowed"] != true {
		return fmt.Errorf("a call was refused: %v", decision)
	}
	w.charged.Add(1)
	return nil
}

func (w *workload) rotate(number int) error {
	issued, err := w.call(number, harness.Request{URL: "/oauth2/token", Basic: harness.Dashboard(), Form: harness.With(nil, "grant_type", "refresh_token", "refresh_token", w.refresh)})
	if err != nil {
		return err
	}
	w.refresh = issued.Text("refresh_token")
	return w.agree(number+1, issued.Text("access_token"), true)
}

// end has every node accept a token, and so cache it, and wants every node to refuse it once revoke has been acknowledged.
func (w *workload) end(number int, token string, revoke func(turn int) (harness.Object, error)) error {
	if err := w.agree(number, token, true); err != nil {
		return fmt.Errorf("before the revocation: %w", err)
	}
	turn := number / len(w.nodes) // each node revokes what each has issued
	if _, err := revoke(turn); err != nil {
		return err
	}
	w.note(&w.ended, token)
	return w.agree(turn+1, token, false)
}

func (w *workload) clientToken(turn int, client *harness.Client) (string, error) {
	issued, err := w.call(turn, harness.Request{URL: "/oauth2/token", Basic: client, Form: harness.With(nil, "grant_type", "client_credentials")})
	return issued.Text("access_token"), err
}

func (w *workload) revokeToken(number int) error {
	token, err := w.clientToken(number, harness.Machine())
	if err != nil {
		return err
	}
	return w.end(number, token, func(turn int) (harness.Object, error) {
		return w.call(turn, harness.Request{URL: "/oauth2/revoke", Basic: harness.Machine(), Form: harness.With(nil, "token", token)})
	})
}

func (w *workload) deleteClient(number int) error {
	id := fmt.Sprint("client-", number)
	made, err := w.admin(number+1, http.MethodPost, "clients", harness.Object{"id": id, "name": "App", "grants": []string{"client_credentials"}, "scopes": []string{"read"}})
	token, tokenErr := w.clientToken(number, &harness.Client{ID: id, Secret: made.Child("client").Text("secret")})
	if err = errors.Join(err, tokenErr); err != nil {
		return err
	}
	return w.end(number, token, func(turn int) (harness.Object, error) { return w.admin(turn, http.MethodDelete, "clients/"+id, nil) })
}

func (w *workload) endSession(number int) error {
	user, err := w.addUser(number+1, fmt.Sprint("user", number))
	signedIn, loginErr := w.call(number, harness.Request{URL: "/api/auth/login", JSON: harness.Object{"email": user.Email, "password": user.Password}})
	if err = errors.Join(err, loginErr); err != nil {
		return err
	}
	token := signedIn.Text("accessToken")
	return w.end(number, token, func(turn int) (harness.Object, error) {
		if number%2 == 0 {
			return w.admin(turn, http.MethodPatch, "users/"+user.ID, harness.Object{"disabled": true})
		}
		return w.call(turn, harness.Request{URL: "/api/auth/logout", Bearer: token, JSON: harness.Object{}})
	})
}

// verify looks for all that was acknowledged, once every node is new.
func (w *workload) verify(t *testing.T) {
	require.False(t, t.Failed())
	for i, token := range w.ended {
		require.NoError(t, w.agree(i, token, false), "revocation %d", i)
	}
	for i, id := range w.users {
		_, err := w.admin(i, http.MethodGet, "users/"+id, nil)
		require.NoError(t, err)
	}
	require.Positive(t, w.charged.Load())
	for i, key := range w.reportedUnder {
		reply, err := w.sendReport(i, key)
		require.NoError(t, err)
		require.Equal(t, true, reply["duplicate"], key)
		require.EqualValues(t, int64(len(w.reportedUnder))+w.charged.Load(), reply["used"])
	}
	assert.NoError(t, w.agree(0, w.payersToken, true))
	assert.NoError(t, w.rotate(0))
	silent := harness.NewAuthorization(harness.Dashboard(), "prompt", "none", "scope", "openid")
	assert.NotEmpty(t, w.browser.Open(t, silent.Path()).Callback(t).Get("code"), "the cookie from before the upgrade")
	t.Logf("%d charges by checks", w.charged.Load())
}
