package stripe

import (
	"cmp"
	_ "embed" // for the page
	"fmt"
	"html/template"
	"net/http"
	"time"
)

//go:embed page.html
var pageSource string

type page struct {
	Title, Back string
	Panels      []panel
}

type panel struct {
	Heading, Text, Subscription string
	Buttons                     []button
}

type button struct{ Label, Action string }

func (s *Server) mountPages() {
	layout := template.Must(template.New("page").Parse(pageSource))
	mount := func(path string, sessions map[string]*session, show func(*session) page, act func(*session, *http.Request) string) {
		s.mux.HandleFunc(path+"/{id}", func(w http.ResponseWriter, r *http.Request) {
			readable := parseForm(w, r)
			s.mu.Lock()
			opened, next, shown := sessions[r.PathValue("id")], "", page{Title: "This session is over"}
			switch {
			case !readable || opened == nil || !s.isLive(opened.customer) || cmp.Or(opened.status, "open") != "open":
				w.WriteHeader(http.StatusGone)
			case r.Method == http.MethodPost:
				next = act(opened, r)
			default:
				shown = show(opened)
			}
			s.mu.Unlock()
			if next == "" {
				_ = layout.Execute(w, shown) // a browser that has gone cannot be told
				return
			}
			s.flush(r.Context(), opened.customer)
			w.Header().Set("Location", next)
			w.WriteHeader(http.StatusSeeOther)
		})
	}
	mount("/checkout", s.checkouts, s.showCheckout, s.pay)
	mount("/portal", s.portals, s.showPortal, s.manage)
}

func (p Price) cost() string {
	return fmt.Sprintf("$%d.%02d a %s", p.Amount/100, p.Amount%100, p.Interval)
}

func (s *Server) showCheckout(opened *session) page {
	price, _ := s.price(opened.price)
	return page{Title: "Checkout", Back: opened.cancelURL, Panels: []panel{{Heading: price.Name, Text: price.cost(), Buttons: []button{{"Pay and subscribe", "pay"}}}}}
}

func (s *Server) pay(opened *session, _ *http.Request) string {
	opened.status = "complete"
	subscription := s.subscription(s.subscribe(Subscription{Customer: opened.customer, Prices: []string{opened.price}}))
	s.emitFor("invoice.paid", subscription)
	s.emitFor("checkout.session.completed", subscription)
	return opened.successURL
}

func (s *Server) showPortal(opened *session) page {
	shown := page{Title: "Customer Portal", Back: opened.successURL}
	for _, subscription := range s.subscriptions {
		if subscription.Customer != opened.customer || subscription.Status == "canceled" {
			continue
		}
		price, _ := s.price(subscription.Prices[0])
		next, change := "renews", button{"Cancel at the period's end", "cancel-later"}
		if subscription.CancelAt != 0 {
			next, change = "ends", button{"Keep subscription", "keep"}
		}
		buttons := []button{change, {"Cancel now", "cancel"}}
		for _, other := range s.prices {
			if other.ID != price.ID && !other.Archived {
				buttons = append(buttons, button{"Switch to " + other.Name + ", " + other.cost(), other.ID})
			}
		}
		shown.Panels = append(shown.Panels, panel{
			Heading: price.Name, Subscription: subscription.ID, Buttons: buttons,
			Text: fmt.Sprintf("%s, %s on %s", price.cost(), next, time.Unix(subscription.PeriodEnd, 0).UTC().Format("2 Jan 2006")),
		})
	}
	return shown
}

// manage cancels as Stripe's flexible billing mode does: with cancel_at alone.
func (s *Server) manage(opened *session, r *http.Request) string {
	subscription, action := s.subscription(r.Form.Get("subscription")), r.Form.Get("action")
	_, isPrice := s.price(action)
	switch {
	case subscription == nil || subscription.Customer != opened.customer || subscription.Status == "canceled":
		return r.URL.Path
	case action == "cancel":
		s.cancel(subscription)
		return r.URL.Path
	case action == "cancel-later":
		subscription.CancelAt = subscription.PeriodEnd
	case action == "keep":
		subscription.CancelAt, subscription.CancelAtPeriodEnd = 0, false
	case isPrice:
		subscription.Prices = []string{action}
	}
	s.emitFor("customer.subscription.updated", subscription)
	return r.URL.Path
}
