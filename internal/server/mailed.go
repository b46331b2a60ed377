package server

import (
	"github.com/tollgate-id/tollgate/internal/api"
	"github.com/tollgate-id/tollgate/internal/pages"
)

func (d *doors) mountMailed() {
	flows := d.app.Mailed
	(&pages.SignUp{Pages: d.pages, Flows: flows, Finisher: d.pageFinisher, Waiting: d.login.Waiting}).Mount()
	(&pages.Reset{Pages: d.pages, Flows: flows, Finisher: d.pageFinisher, Waiting: d.login.Waiting}).Mount()
	(&pages.Credentials{Account: d.account, Flows: flows}).Mount()
	(&api.Mailed{Flows: flows, Guard: d.guard, Finisher: d.apiFinisher, PasswordLogin: d.app.Config.API.PasswordLogin}).Mount(d.api)
}
