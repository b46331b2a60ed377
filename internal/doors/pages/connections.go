package pages

import (
	"github.com/tollgate-id/tollgate/internal/access/guard"
	"github.com/tollgate-id/tollgate/internal/access/selfservice"
	"github.com/tollgate-id/tollgate/internal/doors/web"
)

// ConnectionsPath is the page of the apps that a user has connected.
const ConnectionsPath = "/account/connections"

// Connections is that page.
type Connections struct {
	Area      *web.Area
	Connected *selfservice.Connections
}

type connectionsPage struct {
	labelled
	Connections []selfservice.Connection
}

// Mount adds the page.
func (c *Connections) Mount() {
	routes := c.Area.For(guard.Owner())
	routes.Get(ConnectionsPath, c.show)
	routes.Post(ConnectionsPath+"/withdraw", c.withdraw)
}

func (c *Connections) show(visit *web.Visit) error {
	connections, err := c.Connected.List(visit.Context(), visit.Caller)
	if err != nil {
		return err
	}
	named, err := visit.Labels()
	if err != nil {
		return err
	}
	return visit.Render("account/connections", connectionsPage{labelled{named}, connections})
}

func (c *Connections) withdraw(visit *web.Visit) error {
	if err := c.Connected.Withdraw(visit.Context(), visit.Caller, visit.Field("id")); err != nil {
		return err
	}
	return visit.Done(ConnectionsPath, visit.T("The app no longer has access."))
}
