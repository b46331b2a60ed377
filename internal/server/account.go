package server

import (
	"github.com/tollgate-id/tollgate/internal/pages"
	"github.com/tollgate-id/tollgate/internal/web"
)

func (d *doors) accountMenu() []web.MenuItem {
	return []web.MenuItem{
		{Path: pages.AccountPath, Label: "Profile"},
		{Path: "/account/security", Label: "Security"},
		{Path: "/account/identities", Label: "Linked accounts"},
		{Path: "/account/billing", Label: "Billing"},
	}
}

func (d *doors) mountAccount() {
	d.account.Get(pages.AccountPath, func(visit *web.Visit) error { return visit.Render("account/profile", visit.User) })
}
