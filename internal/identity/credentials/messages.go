package credentials

import (
	"context"
	"net/url"

	"github.com/tollgate-id/tollgate/internal/platform/mail"
	"github.com/tollgate-id/tollgate/internal/platform/request"
	"github.com/tollgate-id/tollgate/internal/platform/words"
	"github.com/tollgate-id/tollgate/storage"
)

// A mail that a stranger can cause holds nothing that the stranger typed but its address.

// maxMailedNext fits the request of an app that waits for the sign-in, and keeps a stranger from swelling a mail.
const maxMailedNext = 4 << 10

// linkTo returns a token's link: to the operator's page if there is one for this origin, or else to ours.
func (f *Flows) linkTo(origin Origin, frontEnd, path, token string) string {
	if !origin.API || frontEnd == "" {
		frontEnd = f.Mailer.URL(path)
	}
	return frontEnd + "?token=" + token
}

// asking has our page behind a link shown in the language that an app has asked for, whichever browser opens it.
func (f *Flows) asking(ctx context.Context, link string) string {
	asked := f.Mailer.Languages.Match(request.From(ctx).Languages.Asked)
	if asked == "" {
		return link
	}
	return link + "&ui_locales=" + asked
}

func (f *Flows) signUpMail(ctx context.Context, attempt *storage.SignUp, token string) mail.Message {
	origin, in := Origin{API: attempt.Browser == ""}, f.Mailer.Languages.Choose(attempt.Locale)
	message := mail.Write(in, attempt.Email, words.T("Confirm your new account"),
		words.T("Someone signed up for {site} with this address. If it was you, confirm it to create your account.", "site", f.SiteName), mail.WorksUntil(attempt.ExpiresAt))
	message.Action = &mail.Link{Text: in.T("Confirm my account"), URL: f.asking(ctx, f.linkTo(origin, f.FrontEnd.ConfirmSignUp, ConfirmSignUpPath, token))}
	message.Decline = &mail.Link{
		Lead: in.T("If it was not you, do not confirm. No account is created without you."),
		Text: in.T("Cancel the sign-up"), URL: f.asking(ctx, f.linkTo(origin, f.FrontEnd.RejectSignUp, RejectSignUpPath, token)),
	}
	return message
}

func (f *Flows) alreadyRegisteredMail(attempt *storage.SignUp) mail.Message {
	query, in := "", f.Mailer.Languages.Choose(attempt.Locale)
	if attempt.Next != "" && len(attempt.Next) <= maxMailedNext {
		query = "?next=" + url.QueryEscape(attempt.Next)
	}
	message := mail.Write(in, attempt.Email, words.T("You already have an account"), words.T(
		"Someone tried to sign up for {site} with this address, which has an account already. Nothing was changed. If it was not you, there is nothing to do.", "site", f.SiteName))
	message.Action = &mail.Link{Text: in.T("Sign in"), URL: f.Mailer.URL("/login" + query)}
	message.Decline = &mail.Link{Lead: in.T("Forgot your password?"), Text: in.T("Reset it"), URL: f.Mailer.URL(ForgotPath + query)}
	return message
}

func (f *Flows) resetMail(ctx context.Context, user *storage.User, link *storage.AccountLink, token string, asked resetRequest) mail.Message {
	ctx = request.With(ctx, &request.Info{Languages: asked.Languages}) // and not an admin's
	in := f.Mailer.Languages.For(ctx, user.Locale)
	message := mail.Write(in, link.Email, words.T("Reset your password"),
		words.T("Someone asked to reset the password of your {site} account.", "site", f.SiteName), mail.WorksUntil(link.ExpiresAt))
	message.Action = &mail.Link{Text: in.T("Choose a new password"), URL: f.asking(ctx, f.linkTo(asked.Origin, f.FrontEnd.ResetPassword, ResetPath, token))}
	message.Decline = &mail.Link{
		Lead: in.T("If it was not you, your password stays as it is."),
		Text: in.T("Cancel the reset"), URL: f.asking(ctx, f.linkTo(asked.Origin, f.FrontEnd.RejectReset, RejectResetPath, token)),
	}
	if asked.First {
		message.Subject, message.Action.Text = in.T("Choose your password"), in.T("Choose my password")
		message.Paragraphs[0] = in.T(
			"Your {site} account is ready. We could not be sure that the password given at sign-up came from you, so it was not kept. Please choose it again.", "site", f.SiteName)
		message.Decline = &mail.Link{Lead: in.T("Too late?"), Text: in.T("Get a new link"), URL: f.Mailer.URL(ForgotPath)}
	}
	return message
}

func (f *Flows) confirmEmailMail(in *words.Language, link *storage.AccountLink, token, code string, origin Origin) mail.Message {
	message := mail.Write(in, link.NewEmail, words.T("Confirm your e-mail address"),
		words.T("Someone asked to use this address for their {site} account. If it was not you, ignore this mail, and give its link and code to nobody.", "site", f.SiteName),
		words.T("Open the link where you are signed in to that account, or enter this code there:"),
		words.Verbatim(code),
		mail.WorksUntil(link.ExpiresAt))
	message.Action = &mail.Link{Text: in.T("Confirm this address"), URL: f.linkTo(origin, f.FrontEnd.ConfirmEmail, ConfirmEmailPath, token)}
	return message
}

func (f *Flows) emailTakenMail(in *words.Language, email string) mail.Message {
	return mail.Write(in, email, words.T("This address already has an account"),
		words.T("Someone asked to move another {site} account to this address. An address can have only one account, so nothing was changed.", "site", f.SiteName))
}

func (f *Flows) passwordChangedMail(ctx context.Context, change passwordChange, lasting []words.Text) mail.Message {
	paragraphs := []words.Text{words.T("Your {site} account has a new password. Your other devices were signed out.", "site", f.SiteName)}
	if change.evicts {
		paragraphs = append(paragraphs, words.Join(
			words.T("Until now this address had not been confirmed, so someone else may have set the account up."),
			words.T("Any authenticator app, passkeys, linked accounts, consents, and API keys and apps that it had were removed. Set up again those that were yours.")))
	}
	if len(lasting) > 0 {
		paragraphs = append(paragraphs, words.T("API keys and apps, consents, passkeys and linked accounts still work after a new password. Yours are:"))
		paragraphs = append(append(paragraphs, lasting...), words.T(
			"If one of them is not yours, end them all. You can also remove an API app by itself, at {appsUrl} and an API key at {keysUrl}",
			"appsUrl", f.Mailer.URL("/account/apps"), "keysUrl", f.Mailer.URL("/account/api-keys")))
	}
	message := f.Mailer.Warning(ctx, change.user, words.T("Your password was changed"), paragraphs...)
	if len(lasting) > 0 {
		message.Action = &mail.Link{Text: f.Mailer.LanguageOf(ctx, change.user).T("Review or end them"), URL: f.Mailer.URL(AccessPath)}
	}
	return message
}

func (f *Flows) emailRequestedMail(ctx context.Context, user *storage.User, newEmail string) mail.Message {
	return f.Mailer.Warning(ctx, user, words.T("Your e-mail address is about to change"),
		words.T("Someone signed in to your {site} account asked to change its address to {email}.", "site", f.SiteName, "email", newEmail),
		words.T("It changes once the link sent there is confirmed. Changing or resetting your password before then cancels it."))
}

// emailChangedMail offers no reset, which the old address can no longer ask for.
func (f *Flows) emailChangedMail(ctx context.Context, before *storage.User, newEmail string) mail.Message {
	return mail.Write(f.Mailer.LanguageOf(ctx, before), before.Email, words.T("Your e-mail address was changed"),
		words.T("Your {site} account now uses {email}, and no longer this address.", "site", f.SiteName, "email", newEmail),
		words.T("If you did not expect this, contact {site} at once.", "site", f.SiteName))
}
