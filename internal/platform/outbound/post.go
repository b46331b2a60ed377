package outbound

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"time"
)

// replyWait is within what Standard Webhooks advises, and leaves a job time to store the outcome.
const replyWait = 15 * time.Second

// Message is JSON to post.
type Message struct {
	URL string
	// Trusted marks a URL from the config, which may lead to any address.
	Trusted bool
	Header  http.Header
	Body    []byte
}

// Reply is all that is kept of an answer.
type Reply struct {
	Status int
	// RetryAfter is the header, as it came.
	RetryAfter string
}

// Post sends a message, and follows no redirect. Any status is a Reply, and no error.
func (c *Caller) Post(ctx context.Context, message Message) (Reply, error) {
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, message.URL, bytes.NewReader(message.Body))
	if err != nil {
		return Reply{}, withoutURL(err)
	}
	request.Header = message.Header.Clone()
	request.Header.Set("Content-Type", "application/json")
	response, err := c.send("webhook", request, message.Trusted, replyWait)
	if errors.Is(err, context.DeadlineExceeded) {
		return Reply{}, fmt.Errorf("no reply within %s", replyWait)
	}
	if err != nil {
		return Reply{}, err
	}
	defer response.Body.Close() //nolint:errcheck // only read
	// Reading it lets the connection be used again.
	_, _ = io.CopyN(io.Discard, response.Body, maxBodyBytes)
	return Reply{Status: response.StatusCode, RetryAfter: response.Header.Get("Retry-After")}, nil
}
