package console

import (
	"io"

	"github.com/tollgate-id/tollgate/internal/admin"
	"github.com/tollgate-id/tollgate/internal/audit"
	"github.com/tollgate-id/tollgate/internal/problem"
	"github.com/tollgate-id/tollgate/internal/web"
)

type auditPage struct {
	admin.AuditFilter
	Events []audit.Entry
	// Accounts has the addresses of the events' users, by ID.
	Accounts map[string]string
	Next     string
}

func (c *Console) mountAudit() {
	c.area.Get(auditPath, c.listAudit)
	c.area.Get(auditPath+".csv", c.exportAudit)
}

func (c *Console) listAudit(visit *web.Visit) error {
	page := auditPage{AuditFilter: admin.AuditFilterOf(visit.Request.Form), Accounts: map[string]string{}}
	list, refusal := c.Admin.Audit.List(visit.Context(), page.AuditFilter, pagingOf(visit))
	page.Events, page.Next = list.Items, nextPage(visit, auditPath, list.Next)
	for _, event := range page.Events {
		for _, id := range []string{event.UserID, event.Actor.UserID()} {
			if _, known := page.Accounts[id]; known || id == "" {
				continue
			}
			page.Accounts[id] = id
			user, err := c.Admin.Users.Find(visit.Context(), id)
			if err != nil && !problem.Has(err, problem.CodeNotFound) {
				return err
			}
			if err == nil && user.Email != "" {
				page.Accounts[id] = user.Email
			}
		}
	}
	return visit.Refuse(refusal, "admin/audit", page)
}

func (c *Console) exportAudit(visit *web.Visit) error {
	return visit.Download("audit.csv", "text/csv; charset=utf-8", func(out io.Writer) error {
		return c.Admin.Audit.WriteCSV(visit.Context(), out, admin.AuditFilterOf(visit.Request.Form))
	})
}
