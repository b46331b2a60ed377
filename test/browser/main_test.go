// Package browser tests the built binary's pages in Chromium.
package browser

import (
	"testing"

	"github.com/tollgate-id/tollgate/test/browser/chrome"
)

func TestMain(m *testing.M) { chrome.Main(m) }
