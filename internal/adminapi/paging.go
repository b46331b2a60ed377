package adminapi

import (
	"net/http"
	"strconv"

	"github.com/tollgate-id/tollgate/internal/admin"
	"github.com/tollgate-id/tollgate/internal/api"
)

// paged opens the reply to a list.
type paged struct {
	api.Envelope
	NextCursor string `json:"nextCursor,omitempty"`
}

func pageOf(message, next string) paged { return paged{Envelope: api.OK(message), NextCursor: next} }

// pagingOf reads anything but a positive number as a limit that is refused.
func pagingOf(r *http.Request) admin.Paging {
	query := r.URL.Query()
	paging := admin.Paging{Cursor: query.Get("cursor")}
	if query.Has("limit") {
		var err error
		if paging.Limit, err = strconv.Atoi(query.Get("limit")); err != nil || paging.Limit == 0 {
			paging.Limit = -1
		}
	}
	return paging
}

func writeDone(w http.ResponseWriter, message string, err error) error {
	if err != nil {
		return err
	}
	return api.Write(w, api.OK(message))
}
