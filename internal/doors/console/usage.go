package console

import (
	"net/url"
	"strings"

	"github.com/tollgate-id/tollgate/billing"
	"github.com/tollgate-id/tollgate/internal/doors/jsonapi"
	"github.com/tollgate-id/tollgate/internal/doors/pages"
	"github.com/tollgate-id/tollgate/internal/doors/web"
	"github.com/tollgate-id/tollgate/internal/operate/operator"
	"github.com/tollgate-id/tollgate/internal/platform/labels"
	"github.com/tollgate-id/tollgate/storage"
)

const usagePath = "/admin/usage"

type usagePage struct {
	billing.Span
	// User is the address or ID of the one account that is shown, or empty for all.
	User        string
	Charts      []pages.Chart
	Credentials []billing.Row
	// Members labels those of a team's Credentials that are people.
	Members map[string]operator.Label
	operator.Spenders
	CSVPath string
}

func mountUsage(routes routes) {
	routes.Get(usagePath, showUsage)
	routes.Get(usagePath+".csv", exportUsage)
}

func showUsage(visit *adminVisit) error {
	form := visit.Request.Form
	page := usagePage{Span: jsonapi.SpanOf(form), User: strings.TrimSpace(form.Get("user"))}
	history, err := visit.op.Usage(visit.Context(), page.User, page.Span, "")
	if err != nil {
		return visit.Refuse(err, "admin/usage", page)
	}
	page.Span, page.Charts = history.Span, pages.ChartsOf(history, labels.Labels{})
	page.CSVPath = usagePath + ".csv?" + url.Values{"from": {page.From}, "to": {page.To}, "meter": {page.Meter}, "user": {page.User}}.Encode()
	if page.User != "" {
		err = page.addCredentials(visit, history.Users)
	} else {
		page.Spenders, err = visit.op.Spenders(visit.Context(), history)
	}
	if err != nil {
		return err
	}
	return visit.Render("admin/usage", page)
}

func (p *usagePage) addCredentials(visit *adminVisit, rows []billing.Row) (err error) {
	var ids []string
	if p.Credentials = rows; storage.IsTeamID(p.User) {
		for _, row := range rows {
			ids = append(ids, row.Credential)
		}
	}
	p.Members, err = visit.op.Labels(visit.Context(), ids...)
	return err
}

func exportUsage(visit *adminVisit) error {
	user, by := visit.Request.Form.Get("user"), ""
	if user != "" {
		by = "credential"
	}
	history, err := visit.op.Usage(visit.Context(), user, jsonapi.SpanOf(visit.Request.Form), by)
	if err != nil {
		return err
	}
	return visit.Download("usage.csv", web.CSV, history.WriteCSV)
}
