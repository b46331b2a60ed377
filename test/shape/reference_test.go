package shape

import (
	"cmp"
	"fmt"
	"maps"
	"net/http"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tollgate-id/tollgate/internal/doors/web"
	"github.com/tollgate-id/tollgate/internal/platform/clock"
	"github.com/tollgate-id/tollgate/test/harness"
	"github.com/tollgate-id/tollgate/test/inprocess"
)

const referenceHead = "# Routes\n\n" +
	"Every route that the server mounts, below the issuer's path. `/api/openapi.json` has the fields of the JSON API.\n" +
	"*For* is who gets past the door; an operation may ask for more, such as a [recent sign-in](security.md#sensitive-changes).\n"

// protocolRoutes are those that follow a standard or another's format, and so are not in OpenAPI.
func protocolRoutes() map[string]string {
	return map[string]string{
		"/.well-known/openid-configuration":       "OpenID Connect discovery",
		"/.well-known/oauth-authorization-server": "The same, as RFC 8414 has it",
		"/.well-known/jwks.json":                  "The public signing keys",
		"/oauth2/authorize":                       "Start the code flow",
		"/oauth2/authorize/resume":                "Go on with it after the sign-in",
		"/oauth2/par":                             "[Push](standards.md#pushed-authorization-requests) an authorization request",
		"/oauth2/device":                          "Start the [device grant](standards.md#device-grant)",
		"/oauth2/token":                           "Get tokens",
		"/api/oauth/token":                        "Another name for `/oauth2/token`",
		"/oauth2/introspect":                      "Ask whether a token or key is good",
		"/oauth2/revoke":                          "End a token",
		"/oauth2/userinfo":                        "The user's claims",
		"/oauth2/logout":                          "Sign out",
		"/oauth2/register":                        "[Register](standards.md#client-registration) a client",
		"/gate/{id}":                              "A proxy's [check](gate.md#no-code)",
		"/gate/{id}/{rest}":                       "The same, with the call's ID or Envoy's path",
		"/webhooks/stripe":                        "[Stripe's events](billing.md#staying-in-step), by their signature",
		"/webhooks/apple":                         "[Apple's notifications](federation.md), by their signature",
		"/api/openapi.json":                       "The JSON API's description",
		"/healthz":                                "200 while the process runs",
		"/readyz":                                 "200 while the store answers",
	}
}

func TestTheReferenceIsGenerated(t *testing.T) {
	t.Parallel()
	server := inprocess.Serve(t, harness.New(t, harness.Options{Config: everyArea}).ConfigFile(), clock.System)
	router, err := server.App.Router()
	require.NoError(t, err)
	page := routesPage{api: server.OpenAPI(t), tables: map[string][]string{}, pages: map[string][]string{}, listed: map[string]bool{}}
	routes := router.Routes()
	slices.SortFunc(routes, func(a, b web.Route) int { return cmp.Or(cmp.Compare(a.Path, b.Path), cmp.Compare(a.Method, b.Method)) })
	for _, route := range routes {
		page.add(t, route)
	}
	for path := range protocolRoutes() {
		assert.True(t, page.listed[path], "%s is described, and not mounted", path)
	}
	harness.AssertGenerated(t, "routes.md", page.String())
}

type routesPage struct {
	api *openapi3.T
	// tables has rows by heading, and pages has paths by whom they are for.
	tables, pages map[string][]string
	listed        map[string]bool
}

const protocolHeading = "OAuth, proxies and probes"

func (p routesPage) add(t *testing.T, route web.Route) {
	path := regexp.MustCompile(`{(\w+)[^}]*}`).ReplaceAllString(route.Path, "{$1}")
	row := func(heading, does string) {
		method := strings.Replace(route.Method, web.AnyMethod, "Any", 1)
		p.tables[heading] = append(p.tables[heading], fmt.Sprintf("| %s `%s` | %s | %s |\n", method, path, does, audienceOf(route)))
		p.listed[path] = true
	}
	var operation *openapi3.Operation
	if item := p.api.Paths.Find(path); item != nil {
		operation = item.Operations()[route.Method]
	}
	switch {
	case route.Method == http.MethodHead:
	case protocolRoutes()[path] != "":
		row(protocolHeading, protocolRoutes()[path])
	case operation != nil:
		row("JSON: "+cmp.Or(append(operation.Tags, "Other")...), operation.Summary)
	case regexp.MustCompile(`^/(api|admin/api|auth|token|oauth2|\.well-known)/`).MatchString(path):
		t.Errorf("%s %s is described neither in OpenAPI nor in protocolRoutes", route.Method, path)
	case route.Method == http.MethodGet:
		p.pages[audienceOf(route)] = append(p.pages[audienceOf(route)], "`"+path+"`")
	}
}

func audienceOf(route web.Route) string {
	switch need := route.Need; {
	case route.Open:
		return "anyone"
	case need.Admin:
		return "an admin"
	case need.Proxy:
		return "a gate's proxy"
	case need.Checks:
		return "a client with `introspect`"
	case need.Service:
		return "your own service"
	case need.Scope != "":
		return "the scope `" + need.Scope + "`"
	case need.Confidential:
		return "a confidential client"
	case need.Client:
		return "a client"
	case need.Plan:
		return "whoever may see the plan"
	case need.FirstParty:
		return "a user, first-party"
	case need.OwnSession:
		return "a user's own sign-in"
	}
	return "a user"
}

func (p routesPage) String() string {
	var text strings.Builder
	text.WriteString(referenceHead)
	headings := slices.DeleteFunc(slices.Sorted(maps.Keys(p.tables)), func(heading string) bool { return heading == protocolHeading })
	for _, heading := range append([]string{protocolHeading}, headings...) {
		fmt.Fprintf(&text, "\n## %s\n\n| Route | Does | For |\n|---|---|---|\n%s", heading, strings.Join(p.tables[heading], ""))
	}
	text.WriteString("\n## Pages\n\nThe addresses that their forms post to are left out.\n\n| For | Pages |\n|---|---|\n")
	for _, who := range slices.Sorted(maps.Keys(p.pages)) {
		fmt.Fprintf(&text, "| %s | %s |\n", who, strings.Join(p.pages[who], " "))
	}
	return text.String()
}
