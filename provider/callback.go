package provider

import (
	"html/template"
	"net/http"
	"net/url"

	"github.com/ory/fosite"

	"github.com/tollgate-id/tollgate/internal/doors/web"
	"github.com/tollgate-id/tollgate/internal/platform/request"
)

func responseModes() []fosite.ResponseModeType {
	return []fosite.ResponseModeType{fosite.ResponseModeQuery, fosite.ResponseModeFragment, fosite.ResponseModeFormPost}
}

// callback is where and how the answer to an authorization request goes. Its URI is registered.
type callback struct {
	RedirectURI string                  `json:"uri"`
	Mode        fosite.ResponseModeType `json:"mode,omitempty"`
	State       string                  `json:"state,omitempty"`
}

type formPostPage struct {
	Action template.URL
	Fields url.Values
}

// answer sends the browser back to the client, always with iss (RFC 9207).
func (p *Provider) answer(w http.ResponseWriter, r *http.Request, target callback, parameters url.Values) error {
	p.deps.Pages.EndAsking(w, r)
	parameters.Set("iss", p.site.Issuer)
	if target.State != "" {
		parameters.Set("state", target.State)
	}
	switch target.Mode {
	case fosite.ResponseModeFormPost:
		action := template.URL(target.RedirectURI) //nolint:gosec // registered, and checked for unsafe schemes then
		return p.deps.Pages.Render(w, r, "form_post", formPostPage{Action: action, Fields: parameters})
	case fosite.ResponseModeFragment:
		web.RedirectTo(w, target.RedirectURI+"#"+encodeParameters(parameters))
	default:
		web.RedirectTo(w, addQuery(target.RedirectURI, parameters))
	}
	return nil
}

// answerError sends a refusal to the client. A failure of ours stays on our error page, where a reload tries again.
func (p *Provider) answerError(w http.ResponseWriter, r *http.Request, target callback, err error) error {
	refusal := toOAuth(err)
	if refusal.status >= http.StatusInternalServerError {
		return err
	}
	request.From(r.Context()).Err = err
	return p.answer(w, r, target, url.Values{"error": {refusal.Code}, "error_description": {refusal.Description}})
}
