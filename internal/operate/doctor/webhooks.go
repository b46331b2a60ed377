package doctor

import (
	"context"
	"fmt"

	"github.com/tollgate-id/tollgate/internal/platform/numerals"
	"github.com/tollgate-id/tollgate/storage"
)

// checkWebhooks sends nothing. Deliveries that are being retried show in checkQueue.
func checkWebhooks(ctx context.Context, s *Server) []Finding {
	endpoints, err := s.Webhooks.Endpoints(ctx)
	if err != nil {
		return []Finding{failed("webhooks", err, "")}
	}
	var findings []Finding
	for _, endpoint := range endpoints {
		lost, err := s.Webhooks.Count(ctx, endpoint.ID, storage.DeliveryFailed)
		finding, enable := ok("webhooks", endpoint.ID+" is enabled, and no delivery to it was given up"), "tollgate webhook enable "+endpoint.ID
		switch {
		case err != nil:
			finding = failed("webhooks", err, "")
		case !endpoint.GoneAt.IsZero():
			finding = warning("webhooks", endpoint.ID+" answered 410, and has been sent nothing since", "mend the receiver, then run "+enable)
		case endpoint.Disabled:
			finding = warning("webhooks", endpoint.ID+" is disabled, and misses every event", "remove it, or run "+enable)
		case lost > 0:
			finding = warning("webhooks", fmt.Sprintf("%s: %s given up", endpoint.ID, numerals.Counted(lost, "delivery was/deliveries were")), "mend the receiver, then run tollgate webhook resend-failed "+endpoint.ID)
		}
		findings = append(findings, finding)
	}
	return findings
}
