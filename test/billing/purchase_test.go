package billing

import (
	"context"
	"net/http"
	"net/url"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tollgate-id/tollgate/test/harness"
	"github.com/tollgate-id/tollgate/test/standin/stripe"
)

// race sends requests all at once, and returns the replies in their order.
func race(t *testing.T, count int, build func(i int) request) []harness.Reply {
	t.Helper()
	replies := make([]harness.Reply, count)
	var racing sync.WaitGroup
	for i := range replies {
		racing.Go(func() {
			var err error
			replies[i], err = harness.Send(context.Background(), build(i))
			assert.NoError(t, err)
		})
	}
	racing.Wait()
	return replies
}

// pressAtStripe presses a button on one of the stand-in's pages, whose form Submit would address to the server.
func pressAtStripe(t *testing.T, browser *harness.Browser, address, button string) *harness.Page {
	t.Helper()
	return browser.Do(t, request{URL: address, Form: browser.Open(t, address).FormRequest(t, button).Form})
}

func (s shop) checkoutSyncsOnReturn(t *testing.T) {
	b := s.newBuyer(t, "")
	opened := s.checkout(t, b, object{"price": pro, "returnUrl": appReturnURL}).JSON(t, http.StatusOK)
	assert.Equal(t, false, opened["portal"])
	assert.Equal(t, "free", s.claim(t, b.Access)["plan"])

	back := pressAtStripe(t, s.Browser(), opened.Text("url"), "Pay and subscribe")
	assert.Equal(t, appReturnURL, back.URL.String())
	assert.Equal(t, "pro", s.claim(t, b.Access)["plan"])

	again := s.checkout(t, b, object{"price": team}).JSON(t, http.StatusOK)
	assert.Equal(t, true, again["portal"])
	assert.Contains(t, s.Browser().Open(t, again.Text("url")).Follow(t, "Go back").Text(), "You can close this page")
	assert.Len(t, s.stripe.CustomersOf(b.Email), 1)
}

func (s shop) racingCheckouts(t *testing.T) {
	b := s.newBuyer(t, "")
	payable := 0
	for _, reply := range race(t, 4, func(int) request {
		return request{URL: s.URL + "/api/billing/checkout", Bearer: b.Access, JSON: object{"price": pro}}
	}) {
		if s.Do(t, request{URL: reply.JSON(t, http.StatusOK).Text("url"), Form: url.Values{}}).Status == http.StatusSeeOther {
			payable++
		}
	}
	assert.Equal(t, 1, payable)
	assert.Len(t, s.stripe.CustomersOf(b.Email), 1)
	// Neither a webhook nor the return has told of the payment.
	assert.Equal(t, true, s.checkout(t, b, object{"price": pro}).JSON(t, http.StatusOK)["portal"])
}

func (s shop) checkoutInput(t *testing.T) {
	b := s.newBuyer(t, "")
	assert.Equal(t, "price", s.checkout(t, b, object{"price": "price_other"}).JSON(t, http.StatusBadRequest)["field"])
	for _, address := range []string{"https://other.example.com/", appReturnURL + "/more", s.Issuer + ".example.com/", s.Issuer + "/../x", "//other.example.com", harness.Callback} {
		assert.Equal(t, "returnUrl", s.checkout(t, b, object{"price": pro, "returnUrl": address}).JSON(t, http.StatusBadRequest)["field"], address)
	}
	assert.Equal(t, "NO_CUSTOMER", s.Call(t, request{URL: "/api/billing/portal", Bearer: b.Access, JSON: object{}}).JSON(t, http.StatusConflict)["code"])
	assert.Empty(t, s.stripe.CustomersOf(b.Email))

	s.checkout(t, b, object{"price": pro, "returnUrl": s.Issuer + "/account"}).JSON(t, http.StatusOK)
	browser := s.Browser()
	assert.Equal(t, http.StatusBadRequest, browser.Open(t, "/billing/return?trip=made-up").Status)
	assert.Equal(t, http.StatusBadRequest, browser.Open(t, "/pricing?return_to="+harness.Callback+"&client_id=partner").Status)
	assert.Equal(t, http.StatusOK, browser.Open(t, "/pricing?return_to="+harness.Callback+"&client_id=dashboard").Status)
}

func (s shop) deletedCustomer(t *testing.T) {
	b, _ := s.newSubscriber(t)
	s.stripe.DeleteCustomer(b.customer)
	events := s.stripe.TakeEvents(b.customer)
	s.deliver(t, stripe.CurrentVersion, events[len(events)-1])
	assert.Subset(t, s.claim(t, b.Access), object{"plan": "free", "status": "canceled"})

	pressAtStripe(t, s.Browser(), s.checkout(t, b, object{"price": team}).JSON(t, http.StatusOK).Text("url"), "Pay and subscribe")
	assert.Equal(t, "team", s.claim(t, b.Access)["plan"])
}

func (s shop) pages(t *testing.T) {
	b, browser := s.newBuyer(t, ""), s.Browser()
	leave := func(page *harness.Page) *harness.Page { return browser.Open(t, page.URL.String()) }
	pricing := browser.Open(t, "/pricing?return_to="+appReturnURL)
	assert.Contains(t, pricing.Text(), "$1,299.50 a year")
	pricing = pricing.Follow(t, "Sign in to choose Pro").SignIn(t, b.User)
	assert.Equal(t, appReturnURL, leave(pricing.Submit(t, "Choose Pro")).Follow(t, "Go back").URL.String())

	account := pressAtStripe(t, browser, browser.Open(t, "/pricing").Submit(t, "Choose Pro").URL.String(), "Pay and subscribe")
	assert.Contains(t, account.Text(), "Renews on")
	s.report(t, b.id, "batch", 1500, "job").JSON(t, http.StatusOK)

	portal := leave(account.Submit(t, "Manage billing"))
	pressAtStripe(t, browser, portal.URL.String(), "Cancel at the period's end")
	account = portal.Follow(t, "Go back")
	assert.Contains(t, account.Text(), "Ends on")
	assert.Contains(t, account.Text(), "batch 1,500 of 36,000 used")
}

func (s shop) customerLinks(t *testing.T) {
	b, _ := s.newSubscriber(t)
	for customer, status := range map[string]int{b.customer: http.StatusConflict, "sub_123": http.StatusBadRequest, "cus_a/b": http.StatusBadRequest} {
		refusal := s.admin(t, http.MethodPost, "/users", object{"email": "second-" + b.Email, "stripeCustomerId": customer}).JSON(t, status)
		assert.Equal(t, "stripeCustomerId", refusal["field"])
	}
	second := s.admin(t, http.MethodPost, "/users", object{"email": "second-" + b.Email}).JSON(t, http.StatusCreated).Child("user").Text("id")
	link := func(userID, customer string) harness.Reply {
		return s.admin(t, http.MethodPut, "/users/"+userID+"/subscription/customer", object{"stripeCustomerId": customer})
	}
	other := s.stripe.AddCustomer("")
	s.stripe.Subscribe(stripe.Subscription{Customer: other, Prices: []string{team}})
	assert.Equal(t, "CUSTOMER_TAKEN", link(second, b.customer).JSON(t, http.StatusConflict)["code"])
	assert.Equal(t, "ALREADY_SUBSCRIBED", link(b.id, other).JSON(t, http.StatusConflict)["code"])
	assert.Equal(t, "team", link(second, other).JSON(t, http.StatusOK).Child("subscription")["plan"])
	s.admin(t, http.MethodPost, "/users/"+second+"/subscription/sync", nil).JSON(t, http.StatusOK)
	s.admin(t, http.MethodPost, "/users/nobody/subscription/sync", nil).JSON(t, http.StatusNotFound)
	assert.Equal(t, "stripeCustomerId", link(second, "cus_typo").JSON(t, http.StatusBadRequest)["field"])
	unlinked := s.admin(t, http.MethodDelete, "/users/"+second+"/subscription/customer", nil)
	assert.Equal(t, "ALREADY_SUBSCRIBED", unlinked.JSON(t, http.StatusConflict)["code"])

	shopping := s.newBuyer(t, "")
	checkout := s.checkout(t, shopping, object{"price": pro}).JSON(t, http.StatusOK).Text("url")
	link(shopping.id, s.stripe.AddCustomer("")).JSON(t, http.StatusOK)
	s.Do(t, request{URL: checkout, Form: url.Values{}})
	assert.Empty(t, s.stripe.SubscriptionsOf(s.stripe.CustomersOf(shopping.Email)[0]), "nobody would get the plan")
}

func TestASandboxCustomerCanBeUnlinkedUnderALiveKey(t *testing.T) {
	t.Parallel()
	s := openShop(t, harness.Options{})
	b, _ := s.newSubscriber(t)
	otherAccount := stripe.New(time.Now)
	s.stripe.Intercept(func(w http.ResponseWriter, r *http.Request, _ http.Handler) { otherAccount.ServeHTTP(w, r) })
	s.admin(t, http.MethodPost, "/users/"+b.id+"/subscription/sync", nil).JSON(t, http.StatusBadGateway)
	assert.Equal(t, "pro", s.claim(t, b.Access)["plan"])

	for range 2 {
		assert.NotContains(t, s.admin(t, http.MethodDelete, "/users/"+b.id+"/subscription/customer", nil).JSON(t, http.StatusOK), "stripeCustomerId")
		assert.Equal(t, "free", s.claim(t, b.Access)["plan"])
	}
}

func (s shop) deletion(t *testing.T) {
	b, _ := s.newSubscriber(t)
	s.stripe.Subscribe(stripe.Subscription{Customer: b.customer, Prices: []string{team}, Status: "unpaid"})
	s.Call(t, request{Method: http.MethodDelete, URL: "/api/account", Bearer: b.Access, JSON: object{"password": b.Password}}).JSON(t, http.StatusOK)
	require.Eventually(t, func() bool {
		left := s.stripe.SubscriptionsOf(b.customer)
		return left[0].Status == "canceled" && left[1].Status == "canceled"
	}, time.Minute, 20*time.Millisecond)
	s.deliver(t, stripe.CurrentVersion, s.stripe.TakeEvents(b.customer)...)
}
