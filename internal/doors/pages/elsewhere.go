package pages

import (
	"context"
	"net/http"

	"github.com/tollgate-id/tollgate/internal/access/guard"
	"github.com/tollgate-id/tollgate/internal/doors/web"
	"github.com/tollgate-id/tollgate/internal/identity/credentials"
	"github.com/tollgate-id/tollgate/internal/platform/words"
)

// elsewherePath ends a flow in another browser than the one that began it.
const elsewherePath = "/login/done"

// nextElsewhere is next for a mailed link that is opened in another browser. An app keeps its request's
// state in the first browser and would refuse the answer, and two pages of ours need its cookies.
func nextElsewhere(ctx context.Context, waiting func(context.Context, string) (string, string), next string) string {
	if app, _ := waiting(ctx, next); app != "" || next == confirmLinkPath || next == credentials.ConfirmEmailPath {
		return web.WithNext(elsewherePath, next)
	}
	return next
}

func (l *Login) showElsewhere(w http.ResponseWriter, r *http.Request, _ *guard.Caller) error {
	text := words.T("You started in another browser or on another device. Go back there and sign in with your password to continue to where you were.")
	if app, _ := l.Waiting(r.Context(), web.Next(r)); app != "" {
		text = words.T("You started in another browser or on another device. Go back there and sign in with your password to continue to {app}.", "app", app)
	}
	return l.Pages.Notify(w, r, web.Notice{Title: words.T("Your account is ready"), Text: text, LinkPath: AccountPath, LinkText: words.T("Go to your account")})
}
