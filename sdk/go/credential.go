package tollgate

import (
	"net/http"
	"net/url"
	"slices"
	"strings"
)

// proof is a DPoP header, with the request that it must have been made for.
type proof struct {
	Proof  string `json:"proof"`
	Method string `json:"method"`
	URL    string `json:"url"`
}

func (p *proof) size() int {
	if p == nil {
		return 0
	}
	return len(p.Proof) + len(p.Method) + len(p.URL)
}

// credentialOf is not ok for two different credentials, since the handler might act on the one that was not checked.
func credentialOf(header http.Header) (credential string, ok bool) {
	for _, sent := range slices.Concat(header.Values("X-Api-Key"), tokensOf(header, "Bearer"), tokensOf(header, "DPoP")) {
		if sent = strings.TrimSpace(sent); sent == "" {
			continue
		}
		if credential != "" && sent != credential {
			return "", false
		}
		credential = sent
	}
	return credential, true
}

func tokensOf(header http.Header, scheme string) []string {
	var tokens []string
	for _, value := range header.Values("Authorization") {
		// A handler may split at any white space.
		if sent, token, _ := strings.Cut(strings.Join(strings.Fields(value), " "), " "); strings.EqualFold(sent, scheme) {
			tokens = append(tokens, token)
		}
	}
	return tokens
}

// proofOf takes the host from origin alone: with Host, a caller could present a proof that was made for another API.
func proofOf(r *http.Request, origin string) *proof {
	proofs := r.Header.Values("DPoP")
	if origin == "" || len(proofs) == 0 || len(tokensOf(r.Header, "DPoP")) == 0 {
		return nil
	}
	// RequestURI is the path that the caller signed, whatever http.StripPrefix has made of URL.
	target, err := url.ParseRequestURI(r.RequestURI)
	if err != nil {
		target = r.URL
	}
	// Several proofs, joined, are no proof, and Tollgate refuses them as that.
	return &proof{Proof: strings.Join(proofs, ", "), Method: r.Method, URL: origin + "/" + strings.TrimPrefix(target.EscapedPath(), "/")}
}
