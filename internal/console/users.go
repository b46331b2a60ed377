package console

import (
	"io"
	"net/url"
	"strings"

	"github.com/tollgate-id/tollgate/internal/admin"
	"github.com/tollgate-id/tollgate/internal/profile"
	"github.com/tollgate-id/tollgate/internal/web"
	"github.com/tollgate-id/tollgate/storage"
)

type usersPage struct {
	Search, By string
	Users      []profile.Profile
	Next       string
}

// An imported ID may be any word, but is never "-".
func (c *Console) mountUsers() {
	c.area.Get(usersPath, c.listUsers)
	c.area.Get(usersPath+".csv", c.exportUsers)
	c.area.Get(usersPath+"/-/new", func(visit *web.Visit) error {
		return visit.Render("admin/user_new", admin.NewUser{EmailVerified: true})
	})
	c.area.Post(usersPath, c.createUser)
}

func userPath(id string) string { return usersPath + "/" + url.PathEscape(id) }

func (c *Console) listUsers(visit *web.Visit) error {
	page := usersPage{Search: visit.Request.Form.Get("search"), By: visit.Request.Form.Get("by")}
	filter := admin.UserFilter{Search: page.Search}
	switch page.By {
	case "name":
		filter = admin.UserFilter{Name: page.Search}
	case "admins":
		filter = admin.UserFilter{Role: storage.RoleAdmin}
	}
	list, err := c.Admin.Users.List(visit.Context(), filter, pagingOf(visit))
	page.Users, page.Next = list.Items, nextPage(visit, usersPath, list.Next)
	return visit.Refuse(err, "admin/users", page)
}

func (c *Console) exportUsers(visit *web.Visit) error {
	return visit.Download("users.csv", "text/csv; charset=utf-8", func(out io.Writer) error {
		return c.Admin.Users.WriteCSV(visit.Context(), out)
	})
}

func (c *Console) createUser(visit *web.Visit) error {
	input := admin.NewUser{
		Email: visit.Field("email"), Name: visit.Field("name"), Password: visit.Field("password"), Role: storage.Role(visit.Field("role")),
		EmailVerified: visit.Field("emailVerified") != "", StripeCustomerID: strings.TrimSpace(visit.Field("stripeCustomerId")),
	}
	user, err := c.Admin.Users.Create(visit.Context(), actorOf(visit), input)
	if err != nil {
		return visit.Refuse(err, "admin/user_new", input)
	}
	return visit.Done(userPath(user.ID), "The user has been created.")
}
