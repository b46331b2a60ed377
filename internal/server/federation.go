package server

import (
	"github.com/tollgate-id/tollgate/internal/api"
	"github.com/tollgate-id/tollgate/internal/pages"
)

func (d *doors) mountFederation() {
	(&pages.Federation{Pages: d.pages, Account: d.account, Login: d.login, Finisher: d.pageFinisher, Identities: d.app.Identities}).Mount()
	(&api.Federation{Guard: d.guard, Finisher: d.apiFinisher, Identities: d.app.Identities}).Mount(d.api)
}
