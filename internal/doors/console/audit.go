package console

import (
	"io"

	"github.com/tollgate-id/tollgate/internal/doors/web"
	"github.com/tollgate-id/tollgate/internal/operate/operator"
)

type auditPage struct {
	operator.AuditFilter
	Events []auditRow
	// Labels has those of the events' accounts and actors, by ID.
	Labels map[string]operator.Label
	Next   string
}

func mountAudit(routes routes) {
	routes.Get(auditPath, listAudit)
	routes.Get(auditPath+".csv", exportAudit)
}

func listAudit(visit *adminVisit) error {
	page := auditPage{AuditFilter: operator.AuditFilterOf(visit.Request.Form)}
	list, refusal := visit.op.ListEvents(visit.Context(), page.AuditFilter, pagingOf(visit))
	page.Next = nextPage(visit, auditPath, list.Next)
	var ids []string
	for _, event := range list.Items {
		ids = append(ids, namedIn(event)...)
	}
	var err error
	if page.Labels, err = visit.op.Labels(visit.Context(), ids...); err != nil {
		return err
	}
	for _, event := range list.Items {
		page.Events = append(page.Events, auditRowOf(event, page.Labels))
	}
	return visit.Refuse(refusal, "admin/audit", page)
}

func exportAudit(visit *adminVisit) error {
	return visit.Download("audit.csv", web.CSV, func(out io.Writer) error {
		return visit.op.WriteEventsCSV(visit.Context(), out, operator.AuditFilterOf(visit.Request.Form))
	})
}
