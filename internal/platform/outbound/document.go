package outbound

import (
	"context"
	"fmt"
	"io"
	"net/http"
	"strconv"
	"strings"
	"time"
)

// Document is JSON whose URL is what vouches for it.
type Document struct {
	Body   []byte
	header http.Header
}

// GetDocument reads a stranger's URL. It takes only a 200 of at most maxBytes, and follows no redirect.
func (c *Caller) GetDocument(ctx context.Context, target string, maxBytes int) (Document, error) {
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, target, nil)
	if err != nil {
		return Document{}, withoutURL(err)
	}
	request.Header.Set("Accept", "application/json")
	stay := func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }
	response, err := sendWith("client", &http.Client{Transport: c.guarded, Timeout: timeout, CheckRedirect: stay}, request)
	if err != nil {
		return Document{}, err
	}
	defer response.Body.Close() //nolint:errcheck // only read
	if response.StatusCode != http.StatusOK {
		return Document{}, statusError(response.StatusCode)
	}
	body, err := io.ReadAll(io.LimitReader(response.Body, int64(maxBytes)+1))
	if len(body) > maxBytes {
		return Document{}, fmt.Errorf("%w: the reply is larger than %d KiB", ErrRefused, maxBytes>>10)
	}
	return Document{Body: body, header: response.Header}, err
}

// Freshness is how much longer the headers allow the document to be used (RFC 9111), or unstated if they do not say.
func (d Document) Freshness(now time.Time, unstated time.Duration) time.Duration {
	lifetime := unstated
	if text := d.header.Get("Expires"); text != "" {
		if sent, err := http.ParseTime(d.header.Get("Date")); err == nil {
			now = sent
		}
		expires, _ := http.ParseTime(text) // one that is malformed has passed
		lifetime = max(expires.Sub(now), 0)
	}
	for directive := range strings.SplitSeq(strings.ToLower(strings.Join(d.header.Values("Cache-Control"), ",")), ",") {
		switch name, value, _ := strings.Cut(strings.TrimSpace(directive), "="); name {
		case "no-store", "no-cache":
			return 0
		case "max-age":
			lifetime = seconds(value)
		}
	}
	return max(lifetime-seconds(d.header.Get("Age")), 0)
}

func seconds(text string) time.Duration {
	count, _ := strconv.ParseUint(strings.Trim(text, `"`), 10, 32) // 0 if malformed, and the largest if too large
	return time.Duration(count) * time.Second                      //nolint:gosec // 32 bits
}
