package console

import (
	"io"
	"strings"

	"github.com/tollgate-id/tollgate/internal/operate/operator"
	"github.com/tollgate-id/tollgate/storage"
)

type usersPage struct {
	Search, By string
	Users      []operator.User
	Next       string
}

type newUserPage struct {
	operator.NewUser
	MetadataText string
}

// An imported ID may be any word, but is never "-".
func mountUsers(routes routes) {
	routes.Get(usersPath, listUsers)
	routes.Get(usersPath+".csv", exportUsers)
	routes.Get(usersPath+"/-/new", func(visit *adminVisit) error {
		return visit.Render("admin/user_new", newUserPage{NewUser: operator.NewUser{EmailVerified: true}})
	})
	routes.Post(usersPath, createUser)
}

func listUsers(visit *adminVisit) error {
	page := usersPage{Search: visit.Request.Form.Get("search"), By: visit.Request.Form.Get("by")}
	filter := operator.UserFilter{Search: page.Search}
	switch page.By {
	case "name":
		filter = operator.UserFilter{Name: page.Search}
	case "admins":
		filter = operator.UserFilter{Role: storage.RoleAdmin}
	}
	list, err := visit.op.ListUsers(visit.Context(), filter, pagingOf(visit))
	page.Users, page.Next = list.Items, nextPage(visit, usersPath, list.Next)
	return visit.Refuse(err, "admin/users", page)
}

func exportUsers(visit *adminVisit) error {
	return visit.Download("users.csv", "text/csv; charset=utf-8", func(out io.Writer) error {
		return visit.op.WriteUsersCSV(visit.Context(), out)
	})
}

func createUser(visit *adminVisit) error {
	input := operator.NewUser{
		Email: visit.Field("email"), Name: visit.Field("name"), Password: visit.Field("password"), Role: storage.Role(visit.Field("role")),
		Locale: visit.Field("locale"), EmailVerified: visit.Field("emailVerified") != "", StripeCustomerID: strings.TrimSpace(visit.Field("stripeCustomerId")),
	}
	page := newUserPage{NewUser: input, MetadataText: visit.Field("metadata")}
	var err error
	if input.Metadata, err = typedMetadata(visit); err != nil {
		return visit.Refuse(err, "admin/user_new", page)
	}
	user, err := visit.op.CreateUser(visit.Context(), input)
	if err != nil {
		return visit.Refuse(err, "admin/user_new", page)
	}
	return visit.Done(accountPath(user.ID), "The user has been created.")
}
