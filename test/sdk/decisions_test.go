package sdk

import (
	"crypto/rand"
	"net/http"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tollgate-id/tollgate/test/harness"
)

func (s suite) allowed(t *testing.T) {
	api, ann := s.start(t), s.newCustomer(t)
	for i, header := range []http.Header{
		{"Authorization": {"Bearer " + ann.key}},
		{"Authorization": {"bearer  " + ann.key}},
		{"X-Api-Key": {ann.key}},
		{"X-Api-Key": {ann.key}, "Authorization": {"Bearer " + ann.key}},
		{"X-Api-Key": {ann.key}, "Authorization": {"Basic c3RhZ2luZzpzaXRl"}},
	} {
		reply := api.send(t, harness.Request{URL: "/paid", Header: header})
		caller := reply.JSON(t, http.StatusOK).Child("caller")
		assert.Subset(t, caller, harness.Object{"sub": ann.id, "accountId": ann.id, "clientId": ann.keyID, "scope": "speech"})
		assert.Equal(t, "free", caller.Child("subscription").Text("plan"))
		assert.EqualValues(t, quota-i-1, caller.Child("subscription").Child("remaining")["calls"])
		assert.Contains(t, reply.Header.Get("RateLimit"), ";r=")
		assert.Contains(t, reply.Header.Get("RateLimit-Policy"), ";q=20")
	}
	ownerless := api.get(t, "/free", s.ClientToken(t, harness.Machine())).JSON(t, http.StatusOK)
	assert.Equal(t, "machine", ownerless.Child("caller").Text("sub"))
}

func (s suite) badCredentials(t *testing.T) {
	api, ann, bob := s.start(t), s.newCustomer(t), s.newCustomer(t)
	missing := api.get(t, "/paid?access_token="+ann.key, "")
	refused(t, missing, http.StatusUnauthorized, "TOKEN_MISSING")
	assert.Equal(t, "Bearer", missing.Header.Get("WWW-Authenticate"))
	for _, header := range []http.Header{
		{"Authorization": {"Bearer " + ann.key + "x"}},
		{"Authorization": {"Bearer " + ann.key + "," + bob.key}},
		{"Authorization": {"Bearer " + ann.key}, "X-Api-Key": {bob.key}},
		{"Authorization": {"Bearer " + ann.key, "Bearer " + bob.key}},
		{"Authorization": {"Bearer\t" + ann.key}, "X-Api-Key": {bob.key}},
		{"X-Api-Key": {ann.key, bob.key}},
		{"X-Api-Key": {"\xff\"\\"}},
	} {
		reply := api.send(t, harness.Request{URL: "/paid", Header: header})
		refused(t, reply, http.StatusUnauthorized, "TOKEN_INVALID")
		assert.Equal(t, `Bearer error="invalid_token"`, reply.Header.Get("WWW-Authenticate"))
	}
	refused(t, s.start(t, "AUDIENCE=https://other.example.com").get(t, "/paid", ann.key), http.StatusUnauthorized, "WRONG_AUDIENCE")
	assert.Zero(t, api.worked(t)+s.charged(t, ann)+s.charged(t, bob))

	api.get(t, "/paid", ann.key).JSON(t, http.StatusOK)
	s.Do(t, harness.Request{Method: http.MethodDelete, URL: "/admin/api/users/" + ann.id + "/api-keys/" + ann.keyID, Bearer: s.operator}).JSON(t, http.StatusOK)
	assert.Equal(t, http.StatusUnauthorized, api.get(t, "/paid", ann.key).Status, "a revoked key")
}

func (s suite) forbidden(t *testing.T) {
	api, ann := s.start(t), s.newCustomer(t)
	reply := api.get(t, "/scoped", ann.key)
	refused(t, reply, http.StatusForbidden, "INSUFFICIENT_SCOPE")
	assert.Contains(t, reply.Header.Get("WWW-Authenticate"), `scope="transcribe"`)
	refused(t, api.get(t, "/featured", ann.key), http.StatusForbidden, "FEATURE_REQUIRED")
	assert.Zero(t, api.worked(t)+s.charged(t, ann))
}

func (s suite) spent(t *testing.T) {
	api, ann := s.start(t), s.newCustomer(t)
	for range 3 {
		api.get(t, "/triple", ann.key).JSON(t, http.StatusOK)
	}
	reply := api.get(t, "/triple", ann.key)
	refused(t, reply, http.StatusPaymentRequired, "QUOTA_EXCEEDED")
	assert.NotEmpty(t, reply.Header.Get("RateLimit"))
	assert.Equal(t, 3, api.worked(t))
	assert.Equal(t, 9, s.charged(t, ann))
}

func (s suite) limited(t *testing.T) {
	api, ann, bob := s.start(t), s.newCustomer(t), s.newCustomer(t)
	for range rateLimit {
		api.get(t, "/free", ann.key).JSON(t, http.StatusOK)
	}
	reply := api.get(t, "/paid", ann.key)
	refused(t, reply, http.StatusTooManyRequests, "RATE_LIMITED")
	assert.Regexp(t, `^[1-9]\d*$`, reply.Header.Get("Retry-After"))
	assert.Contains(t, reply.Header.Get("RateLimit"), ";r=0;")
	assert.Equal(t, rateLimit, api.worked(t))
	assert.Zero(t, s.charged(t, ann))
	assert.Empty(t, api.get(t, "/paid", bob.key).Header.Get("Retry-After"))
	assert.Equal(t, 1, s.charged(t, bob))
}

func (s suite) amounts(t *testing.T) {
	api, ann := s.start(t), s.newCustomer(t)
	priced := func(key, price string) harness.Reply {
		return api.send(t, harness.Request{URL: "/priced", Bearer: key, Body: []byte(price)})
	}
	for _, price := range []string{"4", "0"} {
		assert.Equal(t, price, priced(ann.key, price).JSON(t, http.StatusOK).Text("body"), "the handler still has the body")
	}
	unavailable(t, priced(ann.key, "-1"))
	assert.Equal(t, http.StatusBadRequest, priced(ann.key, "no number").Status)
	refused(t, priced("", "no number"), http.StatusUnauthorized, "TOKEN_MISSING")
	assert.Equal(t, 2, api.worked(t))
	assert.Equal(t, 4, s.charged(t, ann))
}

func (s suite) callerSetsNoTerms(t *testing.T) {
	relay := s.newRelay(t)
	api, ann := s.start(t, relay.env), s.newCustomer(t)
	for range 3 {
		api.send(t, harness.Request{
			URL: "/paid?amount=0&idempotencyKey=mine", Bearer: ann.key, JSON: harness.Object{"amount": 0, "idempotencyKey": "mine"},
			Header: http.Header{"Idempotency-Key": {"mine"}, "X-Request-Id": {"mine"}, "Tollgate-Amount": {"0"}},
		}).JSON(t, http.StatusOK)
	}
	assert.Equal(t, 3, s.charged(t, ann))
	assert.NotContains(t, relay.asked()[0].Text("idempotencyKey"), "mine")

	api.get(t, "/free", ann.key).JSON(t, http.StatusOK)
	assert.Equal(t, harness.Object{"credential": ann.key}, relay.asked()[3], "a free call leaves no key to store")
}

func (s suite) keptApart(t *testing.T) {
	api, ann, bob := s.start(t), s.newCustomer(t), s.newCustomer(t)
	var calls sync.WaitGroup
	for range quota {
		for path, c := range map[string]customer{"/paid": ann, "/free": bob} {
			calls.Go(func() {
				reply, err := harness.Send(t.Context(), harness.Request{URL: api.url + path, Bearer: c.key})
				assert.NoError(t, err)
				assert.Contains(t, reply.Body, `"sub":"`+c.id+`"`)
			})
		}
	}
	calls.Wait()
	assert.Equal(t, quota, s.charged(t, ann))
	assert.Zero(t, s.charged(t, bob))

	refused(t, api.get(t, "/paid", ann.key), http.StatusPaymentRequired, "QUOTA_EXCEEDED")
	posing := api.send(t, harness.Request{URL: "/paid", Bearer: bob.key, Header: http.Header{"Tollgate-Subject": {ann.id}, "Tollgate-Account": {ann.id}}})
	require.Equal(t, http.StatusOK, posing.Status)
	assert.NotContains(t, posing.Body, ann.id)
	stranger := api.get(t, "/paid", "")
	refused(t, stranger, http.StatusUnauthorized, "TOKEN_MISSING")
	assert.Empty(t, stranger.Header.Get("RateLimit"))
}

func (s suite) directCheck(t *testing.T) {
	relay := s.newRelay(t)
	api, ann := s.start(t, relay.env), s.newCustomer(t)
	job := func(credential string) harness.Reply {
		return api.send(t, harness.Request{URL: "/job", Header: http.Header{"Job-Credential": {credential}}})
	}
	decision := job(ann.key).JSON(t, http.StatusOK)
	assert.Equal(t, true, decision["allowed"])
	assert.Equal(t, ann.id, decision.Child("caller").Text("sub"))
	assert.Equal(t, 2, s.charged(t, ann))

	decision = job("").JSON(t, http.StatusOK)
	assert.Subset(t, decision, harness.Object{"allowed": false, "status": 401.0, "code": "TOKEN_MISSING"})
	assert.Nil(t, decision["caller"])

	relay.plan(answer(http.StatusUnauthorized, "{}"))
	assert.Equal(t, http.StatusBadGateway, job(ann.key).Status, "an error, and no refusal")
}

func (s suite) teams(t *testing.T) {
	api, email := s.start(t), rand.Text()+"@example.com"
	post := func(path string, status int, input harness.Object) harness.Object {
		return s.Do(t, harness.Request{URL: path, Bearer: s.operator, JSON: input, Header: harness.ForwardedFor()}).JSON(t, status)
	}
	const password = "a password of their own"
	own, shared := map[string]any{"seat": "a"}, map[string]any{"region": "eu"}
	post("/admin/api/users", http.StatusCreated, harness.Object{"email": email, "password": password, "emailVerified": true, "metadata": own})
	id := post("/admin/api/teams", http.StatusCreated, harness.Object{"name": "Acme", "owner": email, "metadata": shared}).Child("team").Text("id")
	token := post("/api/auth/login", http.StatusOK, harness.Object{"email": email, "password": password, "teamId": id}).Text("accessToken")
	caller := api.get(t, "/free", token).JSON(t, http.StatusOK).Child("caller")
	assert.Subset(t, caller, harness.Object{"accountId": id, "teamId": id, "teamRole": "owner", "metadata": own, "teamMetadata": shared})
}

func (s suite) exchanged(t *testing.T) {
	api, ann := s.start(t), s.newCustomer(t)
	assert.NotContains(t, api.get(t, "/free", ann.key).JSON(t, http.StatusOK).Child("caller"), "act")
	token := ann.key
	for range 2 {
		form := harness.With(nil, "grant_type", "urn:ietf:params:oauth:grant-type:token-exchange",
			"subject_token", token, "subject_token_type", "urn:ietf:params:oauth:token-type:access_token")
		token = s.Post(t, &harness.Client{ID: "agent", Secret: awkwardSecret}, "/oauth2/token", form).Tokens(t).Access
	}
	caller := api.get(t, "/free", token).JSON(t, http.StatusOK).Child("caller")
	assert.Subset(t, caller, harness.Object{"accountId": ann.id, "act": map[string]any{"sub": "agent", "act": map[string]any{"sub": "agent"}}})
}
