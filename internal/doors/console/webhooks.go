package console

import (
	"net/url"
	"slices"

	"github.com/tollgate-id/tollgate/internal/platform/numerals"
	"github.com/tollgate-id/tollgate/internal/platform/webhooks"
	"github.com/tollgate-id/tollgate/storage"
)

const (
	webhooksPath   = "/admin/webhooks"
	deliveriesPath = webhooksPath + "/deliveries"
)

type webhooksPage struct {
	webhooks.Filter
	Endpoints  []webhooks.Endpoint
	Deliveries []webhooks.Delivery
	// URLs has the endpoints' by ID.
	URLs map[string]string
	Next string
}

// webhookPage is the form for a new endpoint if it has no ID.
type webhookPage struct{ webhooks.Endpoint }

func (webhookPage) Types() []string { return storage.EventTypes() }

func (p webhookPage) Has(eventType string) bool { return slices.Contains(p.Events, eventType) }

// Name is what the shared form for a new secret calls it.
func (webhookPage) Name() string { return "this endpoint" }

// Action is where the form goes.
func (p webhookPage) Action() string {
	if p.ID == "" {
		return webhooksPath
	}
	return webhookPath(p.ID)
}

type deliveryPage struct {
	webhooks.Delivery
	// URL is empty if the endpoint has been removed.
	URL      string
	Indented string
}

func mountWebhooks(routes routes) {
	const path = webhooksPath + "/{id}"
	routes.Get(webhooksPath, listWebhooks)
	routes.Get(webhooksPath+"/-/new", func(visit *adminVisit) error { return visit.Render("admin/webhook", webhookPage{}) })
	routes.Post(webhooksPath, addWebhook)
	routes.Get(deliveriesPath+"/{id}", func(visit *adminVisit) error { return showDelivery(visit, nil) })
	routes.Post(deliveriesPath+"/{id}/resend", resendDelivery)
	routes.Get(path, func(visit *adminVisit) error { return showWebhook(visit, nil) })
	routes.Post(path, saveWebhook)
	routes.Post(path+"/disabled", setWebhookDisabled)
	routes.Post(path+"/secret", rotateWebhookSecret)
	routes.Post(path+"/resend-failed", resendFailed)
	routes.Post(path+"/delete", deleteWebhook)
}

func webhookPath(id string) string { return webhooksPath + "/" + url.PathEscape(id) }

func urlsOf(endpoints []webhooks.Endpoint) map[string]string {
	urls := map[string]string{}
	for _, endpoint := range endpoints {
		urls[endpoint.ID] = endpoint.URL
	}
	return urls
}

func listWebhooks(visit *adminVisit) error {
	endpoints, err := visit.op.Webhooks(visit.Context())
	if err != nil {
		return err
	}
	filter := webhooks.Filter{EndpointID: visit.Request.Form.Get("endpointId"), State: visit.Request.Form.Get("state")}
	list, refusal := visit.op.ListDeliveries(visit.Context(), filter, pagingOf(visit))
	return visit.Refuse(refusal, "admin/webhooks", webhooksPage{
		Filter: filter, Endpoints: endpoints, Deliveries: list.Items, URLs: urlsOf(endpoints), Next: nextPage(visit, webhooksPath, list.Next),
	})
}

func showWebhook(visit *adminVisit, refusal error) error {
	endpoint, err := visit.op.FindWebhook(visit.Context(), pathID(visit))
	if err != nil {
		return err
	}
	return visit.Refuse(refusal, "admin/webhook", webhookPage{endpoint})
}

func addWebhook(visit *adminVisit) error {
	input := webhooks.NewEndpoint{URL: visit.Field("url"), Events: visit.Request.PostForm["events"]}
	endpoint, err := visit.op.AddWebhook(visit.Context(), input)
	if err != nil {
		return visit.Refuse(err, "admin/webhook", webhookPage{webhooks.Endpoint{URL: input.URL, Events: input.Events}})
	}
	return visit.Render("admin/webhook_secret", webhookPage{endpoint})
}

func saveWebhook(visit *adminVisit) error {
	address, events := visit.Field("url"), visit.Request.PostForm["events"]
	_, refusal := visit.op.ChangeWebhook(visit.Context(), pathID(visit), webhooks.EndpointChange{URL: &address, Events: &events})
	if refusal == nil {
		return visit.Done(webhookPath(pathID(visit)), "Saved.")
	}
	endpoint, err := visit.op.FindWebhook(visit.Context(), pathID(visit))
	if err != nil {
		return err
	}
	endpoint.URL, endpoint.Events = address, events // so that nothing typed is lost
	return visit.Refuse(refusal, "admin/webhook", webhookPage{endpoint})
}

func setWebhookDisabled(visit *adminVisit) error {
	endpoint, err := visit.op.ChangeWebhook(visit.Context(), pathID(visit), webhooks.EndpointChange{Disabled: new(visit.Field("disabled") == "true")})
	switch {
	case err != nil:
		return showWebhook(visit, err)
	case endpoint.Disabled:
		return visit.Done(webhookPath(endpoint.ID), "The endpoint is disabled.")
	}
	return visit.Done(webhookPath(endpoint.ID), "The endpoint is sent events again.")
}

func rotateWebhookSecret(visit *adminVisit) error {
	endpoint, err := visit.op.RotateWebhookSecret(visit.Context(), pathID(visit), visit.Field("overlap"))
	if err != nil {
		return showWebhook(visit, err)
	}
	return visit.Render("admin/webhook_secret", webhookPage{endpoint})
}

func resendFailed(visit *adminVisit) error {
	resent, err := visit.op.ResendFailed(visit.Context(), pathID(visit))
	if err != nil {
		return showWebhook(visit, err)
	}
	message := numerals.Counted(resent, "delivery is/deliveries are") + " queued again."
	if resent == webhooks.MaxResent {
		message += " That is the most at a time, so repeat this for the rest."
	}
	return visit.Done(webhookPath(pathID(visit)), message)
}

func deleteWebhook(visit *adminVisit) error {
	if err := visit.op.DeleteWebhook(visit.Context(), pathID(visit)); err != nil {
		return showWebhook(visit, err)
	}
	return visit.Done(webhooksPath, "The endpoint has been deleted.")
}

func showDelivery(visit *adminVisit, refusal error) error {
	delivery, err := visit.op.FindDelivery(visit.Context(), pathID(visit))
	if err != nil {
		return err
	}
	endpoints, err := visit.op.Webhooks(visit.Context())
	if err != nil {
		return err
	}
	return visit.Refuse(refusal, "admin/webhook_delivery", deliveryPage{Delivery: delivery, URL: urlsOf(endpoints)[delivery.EndpointID], Indented: indentJSON(delivery.Body)})
}

func resendDelivery(visit *adminVisit) error {
	delivery, err := visit.op.Resend(visit.Context(), pathID(visit))
	if err != nil {
		return showDelivery(visit, err)
	}
	return visit.Done(deliveriesPath+"/"+delivery.ID, "It is being sent again.")
}
