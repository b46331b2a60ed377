package server

import (
	"github.com/tollgate-id/tollgate/internal/api"
	"github.com/tollgate-id/tollgate/internal/pages"
)

func (d *doors) mountFactors() {
	factors := d.app.Factors
	d.login.Passkeys = factors.PasskeysAvailable()
	(&pages.FactorLogin{Login: d.login, Factors: factors}).Mount()
	(&pages.Security{Factors: factors}).Mount(d.account)
	(&api.TwoFactor{Guard: d.guard, Finisher: d.apiFinisher, Factors: factors}).Mount(d.api)
	(&api.Passkeys{Guard: d.guard, Finisher: d.apiFinisher, Factors: factors}).Mount(d.api)
}
