package adminapi

import (
	"context"
	"errors"
	"net/http"
	"time"

	"github.com/tollgate-id/tollgate/internal/accounts"
	"github.com/tollgate-id/tollgate/internal/api"
	"github.com/tollgate-id/tollgate/internal/audit"
	"github.com/tollgate-id/tollgate/internal/subscriptions"
	"github.com/tollgate-id/tollgate/storage"
)

// Users is the routes for accounts.
type Users struct {
	Users  *accounts.Users
	Stripe *subscriptions.Stripe
	Audit  *audit.Log
}

// Mount adds the routes.
func (u *Users) Mount(routes Routes) {
	routes.Handle(http.MethodPost, "/admin/api/users", u.create)
}

type userView struct {
	ID            string       `json:"id"`
	Email         string       `json:"email"`
	EmailVerified bool         `json:"emailVerified"`
	Name          string       `json:"name"`
	Role          storage.Role `json:"role"`
	CreatedAt     time.Time    `json:"createdAt"`
}

func viewOf(user *storage.User) userView {
	return userView{ID: user.ID, Email: user.Email, EmailVerified: user.EmailVerified, Name: user.Name, Role: user.Role, CreatedAt: user.CreatedAt}
}

type userReply struct {
	api.Envelope
	User userView `json:"user"`
}

func (u *Users) create(w http.ResponseWriter, r *http.Request, actor storage.Actor) error {
	var input struct {
		Email            string       `json:"email"`
		Password         string       `json:"password"`
		Name             string       `json:"name"`
		Role             storage.Role `json:"role"`
		EmailVerified    bool         `json:"emailVerified"`
		StripeCustomerID string       `json:"stripeCustomerId"`
	}
	if err := api.DecodeStrictly(r, &input); err != nil {
		return err
	}
	if err := api.Require("email", input.Email); err != nil {
		return err
	}
	// A caller that hangs up must not leave a user without their customer.
	ctx, terms := context.WithoutCancel(r.Context()), subscriptions.Terms{CustomerID: input.StripeCustomerID}
	if err := u.Stripe.Check(ctx, "", terms); err != nil {
		return err
	}
	user, err := u.Users.Create(ctx, accounts.NewUser{Email: input.Email, EmailVerified: input.EmailVerified, Password: input.Password, Name: input.Name, Role: input.Role})
	if err != nil {
		return err
	}
	if err := u.Stripe.Import(ctx, user.ID, terms); err != nil {
		// Not an erasure, which would cancel the customer's subscriptions.
		return errors.Join(err, u.Users.Store.Delete(ctx, user.ID))
	}
	u.Audit.Record(ctx, audit.Event{Type: "user.created", Actor: actor, UserID: user.ID, Detail: input.StripeCustomerID})
	if err := u.Stripe.SyncCustomer(ctx, input.StripeCustomerID); err != nil {
		return err
	}
	return api.Write(w, userReply{Envelope: api.Success(http.StatusCreated, "User created."), User: viewOf(user)})
}
