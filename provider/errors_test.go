package provider

import (
	"errors"
	"net/http"
	"testing"

	"github.com/ory/fosite"
	"github.com/stretchr/testify/assert"

	"github.com/tollgate-id/tollgate/internal/access/grants"
	"github.com/tollgate-id/tollgate/internal/platform/problem"
)

func TestTheLogHasTheCodeThatTheClientIsTold(t *testing.T) {
	for want, cause := range map[string]error{
		"invalid_grant: It was used before.": problem.New(http.StatusUnauthorized, grants.CodeInvalid, "It was used before."),
		"server_error: no signing key":       errors.New("no signing key"),
	} {
		err := fromFosite(fosite.ErrServerError.WithWrap(cause).WithDebug(cause.Error()))
		assert.EqualError(t, err, want)
		assert.ErrorIs(t, err, cause)
	}
}
