package devices

import (
	"cmp"
	"strings"

	"github.com/mileusna/useragent"

	"github.com/tollgate-id/tollgate/storage"
)

// Name describes a device so that its owner can recognise it: "Firefox on Windows".
// An app's own headers say more than its HTTP library's User-Agent, and so come first.
func Name(device storage.Device) string {
	agent := useragent.Parse(device.UserAgent)
	system := agent.OS
	if agent.Device == "iPhone" || agent.Device == "iPad" {
		system = agent.Device
	}
	program := agent.Name
	if device.ClientType != "" && !strings.EqualFold(device.ClientType, "web") {
		program = strings.TrimSpace(device.ClientType + " app " + device.AppVersion)
		system = cmp.Or(device.OSVersion, system)
	}
	if program != "" && system != "" {
		return program + " on " + system
	}
	return cmp.Or(program, system, "Unknown device")
}
