package gate

import (
	"cmp"
	"encoding/json"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/tollgate-id/tollgate/internal/access/accounts"
	"github.com/tollgate-id/tollgate/internal/access/dpop"
	"github.com/tollgate-id/tollgate/internal/access/gates"
	"github.com/tollgate-id/tollgate/internal/access/grants"
	"github.com/tollgate-id/tollgate/internal/access/guard"
	"github.com/tollgate-id/tollgate/internal/access/tokens"
	"github.com/tollgate-id/tollgate/internal/doors/jsonapi"
	"github.com/tollgate-id/tollgate/internal/doors/web"
	"github.com/tollgate-id/tollgate/internal/platform/problem"
	"github.com/tollgate-id/tollgate/internal/platform/request"
)

const (
	gatePath = "/gate/"
	// requestPath, below a gate, is followed by the proxy's own ID for the call. No caller can reach into that path, as one could into a header.
	requestPath  = "request/"
	secretHeader = "Tollgate-Gate-Secret"
	// nobody stands for an empty value, for which some proxies would pass on the caller's own header.
	nobody = "-"
)

// identityHeaders are what the upstream is told, in the order of identityOf.
func identityHeaders() [4]string {
	return [...]string{"Tollgate-Subject", "Tollgate-Account", "Tollgate-Plan", "Tollgate-Scope"}
}

func identityOf(customer *tokens.Customer) (values [4]string) {
	if customer == nil {
		return values
	}
	values = [...]string{customer.Subject, customer.AccountID, "", customer.Scope}
	if customer.Standing != nil {
		values[2] = customer.Standing.Plan
	}
	return values
}

// identifyProxy also takes the secret percent-encoded, which is how a snippet gets any secret past a proxy's syntax.
func (d *Doors) identifyProxy(r *http.Request) (*guard.Caller, error) {
	sent := guard.GateSecret{ID: web.PathValue(r, "id"), Secrets: []string{r.Header.Get(secretHeader)}}
	if decoded, err := url.PathUnescape(sent.Secrets[0]); err == nil {
		sent.Secrets = append(sent.Secrets, decoded)
	}
	return d.Guard.Identify(r.Context(), sent)
}

func (d *Doors) pass(w http.ResponseWriter, r *http.Request, proxy *guard.Caller) error {
	call, requestID, err := d.callOf(r, proxy.Gate)
	if err != nil {
		return err
	}
	credential, err := credentialOf(r.Header)
	if err == nil {
		err = refuseLookAlikes(r.Header)
	}
	var decision accounts.Decision
	if err != nil {
		decision.Refusal = problem.From(err)
	} else if decision, err = d.Accounts.Pass(r.Context(), proxy, call, credential, requestID); err != nil {
		// An unknown meter, say: the seller's fault, of which the customer can only be told to come back.
		request.From(r.Context()).Err = err
		decision = accounts.Decision{Refusal: problem.Unavailable()}
	}
	for _, header := range headersOf(decision) {
		if header.value != "" {
			w.Header().Set(header.name, header.value)
		}
	}
	noteOutcome(r, decision)
	if decision.Refusal != nil {
		refuse(w, decision.Refusal)
		return nil
	}
	for i, value := range identityOf(decision.Customer) {
		w.Header().Set(identityHeaders()[i], cmp.Or(value, nobody))
	}
	w.Header().Set("Cache-Control", "no-store")
	w.WriteHeader(http.StatusOK)
	return nil
}

// refuse repeats the status and the body in headers, which are all that nginx lets through.
// A failure without them is the seller's, of which the snippets make a 503.
func refuse(w http.ResponseWriter, refusal *problem.Problem) {
	body, _ := json.Marshal(jsonapi.Failure(refusal)) // an envelope always encodes
	web.SetHeaders(w.Header(), "Tollgate-Status", strconv.Itoa(refusal.Status), "Tollgate-Refusal", string(body))
	web.WriteEncodedJSON(w, refusal.Status, body)
}

// callOf reads the caller's method and path from where the gate's proxy puts them, and from nowhere else.
func (d *Doors) callOf(r *http.Request, gate *gates.Gate) (call gates.Call, requestID string, err error) {
	for name, values := range r.Header {
		if slices.Contains([]string{"x-http-method-override", "x-http-method", "x-method-override"}, asUpstreamsRead(name)) {
			call.Overrides = append(call.Overrides, values...)
		}
	}
	methodHeader, targetHeader := "X-Forwarded-Method", "X-Forwarded-Uri"
	switch gate.Proxy {
	case gates.Envoy:
		call.Method, call.Target = r.Method, strings.TrimPrefix(r.RequestURI, d.Site.Path(gatePath+gate.ID))
		return call, "", nil
	case gates.Nginx:
		methodHeader, targetHeader = "X-Original-Method", "X-Original-Uri"
	}
	methods, targets := r.Header[methodHeader], r.Header[targetHeader]
	if len(methods) != 1 || len(targets) != 1 || methods[0] == "" {
		return call, "", problem.Invalid("", "The proxy must send %s and %s, once each. See: tollgate gate snippet %s", methodHeader, targetHeader, gate.ID)
	}
	call.Method, call.Target = methods[0], targets[0]
	if id, named := strings.CutPrefix(web.PathValue(r, "rest"), requestPath); named {
		requestID = id
	}
	return call, requestID, nil
}

// credentialOf refuses two credentials, since the upstream might act on the one that was not checked.
func credentialOf(header http.Header) (string, error) {
	var credential string
	sent := slices.Clone(header["X-Api-Key"])
	for _, value := range header["Authorization"] {
		// Many upstreams split at any white space.
		if scheme, token, _ := strings.Cut(strings.Join(strings.Fields(value), " "), " "); strings.EqualFold(scheme, "Bearer") || strings.EqualFold(scheme, dpop.Scheme) {
			sent = append(sent, token)
		}
	}
	for _, value := range sent {
		if value = strings.TrimSpace(value); value != "" && credential != "" && value != credential {
			return "", problem.New(http.StatusUnauthorized, grants.CodeInvalid, "Send one credential, not several.")
		}
		credential = cmp.Or(credential, value)
	}
	return credential, nil
}

// refuseLookAlikes keeps out Tollgate_Plan and the like, which no proxy overwrites and which many upstreams read as ours.
func refuseLookAlikes(header http.Header) error {
	for name := range header {
		if strings.HasPrefix(asUpstreamsRead(name), "tollgate-") && !strings.HasPrefix(name, "Tollgate-") {
			return problem.Forbidden("Headers that start with Tollgate are not the caller's to send.")
		}
	}
	return nil
}

// asUpstreamsRead is a header's name as CGI and its heirs tell it from others.
func asUpstreamsRead(name string) string {
	return strings.Map(func(letter rune) rune {
		if letter == '_' || letter == '.' {
			return '-'
		}
		return unicode.ToLower(letter)
	}, name)
}
