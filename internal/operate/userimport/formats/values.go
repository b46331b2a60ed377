package formats

import (
	"encoding/base32"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/tollgate-id/tollgate/internal/operate/userimport/datafile"
)

const minTOTPBytes, maxTOTPBytes = 10, 128

var (
	objectIDPattern = regexp.MustCompile(`^ObjectI[dD]\(["']?([0-9a-f]{24})["']?\)$`)
	idPattern       = regexp.MustCompile(`^[A-Za-z0-9][A-Za-z0-9._:|@-]*$`)
	roundedPattern  = regexp.MustCompile(`^\d([.,]\d+)?[eE]\+\d+$`)
	customerPattern = regexp.MustCompile(`^cus_[A-Za-z0-9_]+$`)
	datePattern     = regexp.MustCompile(`^\d{1,4}[-/.]\d{1,2}[-/.]\d{1,4}`)
	slashedPattern  = regexp.MustCompile(`^(\d\d?)/(\d\d?)/(\d{4})\b,?(.*)$`)
	// A spreadsheet's exponent has too few digits to pass.
	epochPattern = regexp.MustCompile(`^(\d{9,13}(\.\d+)?|\d\.\d{8,}[eE]\+?\d+)$`)
)

func parseID(text string) (string, error) {
	if parts := objectIDPattern.FindStringSubmatch(text); parts != nil {
		return parts[1], nil
	}
	if roundedPattern.MatchString(text) {
		return "", errRounded(text)
	}
	if len(text) > 255 || (text != "" && !idPattern.MatchString(text)) {
		return "", fmt.Errorf("%.40q must be up to 255 letters, digits or . _ : | @ -", text)
	}
	return text, nil
}

func errRounded(text string) error {
	return fmt.Errorf("%.40q has been rounded by a spreadsheet; export it again, with that column as text", text)
}

// isNull knows how database tools write a null in CSV.
func isNull(text string) bool { return text == "NULL" || text == "null" || text == `\N` }

// parseBool knows the words into which spreadsheets translate TRUE and FALSE.
func parseBool(text string) (value, ok bool) {
	switch strings.ToLower(text) {
	case "true", "1", "yes", "y", "t", "wahr", "vrai", "verdadero", "verdadeiro", "vero", "waar":
		return true, true
	case "", "false", "0", "no", "n", "f", "falsch", "faux", "falso", "onwaar":
		return false, true
	}
	// MySQL, and Go and .NET, write these for a time that was never set.
	return false, strings.HasPrefix(text, "0000-00-00") || strings.HasPrefix(text, "0001-01-01")
}

// parseFlag also takes the time at which something became true.
func parseFlag(text string) (bool, error) {
	if value, ok := parseBool(text); ok {
		return value, nil
	}
	if _, ok := parseTime(text); ok || datePattern.MatchString(text) {
		return true, nil
	}
	return false, fmt.Errorf("%.40q is neither true nor false", text)
}

// parseStanding reads the words of a status column.
func parseStanding(text string) (barred, ok bool) {
	word := key(text)
	if slices.Contains([]string{"active", "activated", "enabled", "ok", "normal", "approved", "confirmed", "verified", "registered"}, word) {
		return false, true
	}
	barred = slices.Contains([]string{
		"banned", "barred", "blocked", "suspended", "disabled", "deactivated", "inactive", "locked", "deleted", "removed",
		"archived", "closed", "terminated", "revoked", "frozen", "compromised",
	}, word)
	return barred, barred
}

// rolesIn reads one role, a list of them in any notation, or an object of flags. They come in lower case.
func rolesIn(text string) (roles []string) {
	if strings.HasPrefix(text, "{") {
		if members, isObject := datafile.Members([]byte(text)); isObject {
			for _, member := range members {
				if set, isBool := parseBool(member.Text); set {
					roles = append(roles, strings.ToLower(member.Name))
				} else if !isBool && !strings.HasPrefix(member.Text, "{") {
					roles = append(roles, rolesIn(member.Text)...)
				}
			}
			return roles
		}
	}
	for role := range strings.FieldsFuncSeq(strings.ToLower(text), func(r rune) bool { return strings.ContainsRune(`[]{}",;|`, r) }) {
		roles = append(roles, strings.TrimSpace(role))
	}
	return roles
}

// isBarringRole allows for Spring's prefix, and for the path of a group in Keycloak.
func isBarringRole(role string) bool {
	return slices.Contains([]string{"banned", "blocked", "suspended", "deactivated"}, strings.TrimPrefix(strings.TrimPrefix(role, "role_"), "/"))
}

// parseTime takes a time without a zone as UTC. It does not guess whether 01/02/2024 is in January.
func parseTime(text string) (time.Time, bool) {
	if parsed, err := time.Parse(time.RFC3339, text); err == nil {
		return parsed.UTC().Truncate(time.Millisecond), true
	}
	if epochPattern.MatchString(text) {
		const firstInMilliseconds = 1e11 // as seconds, the year 5138
		number, _ := strconv.ParseFloat(text, 64)
		if number < firstInMilliseconds {
			number *= 1000
		}
		return time.UnixMilli(int64(number + 0.01)).UTC(), number < 1e14 // a float may fall just short of its millisecond
	}
	if parts := slashedPattern.FindStringSubmatch(text); parts != nil {
		first, _ := strconv.Atoi(parts[1])
		second, _ := strconv.Atoi(parts[2])
		if first <= 12 && second <= 12 && first != second {
			return time.Time{}, false
		}
		text = fmt.Sprintf("%s-%d-%d%s", parts[3], min(first, second), max(first, second), parts[4])
	}
	text = strings.TrimSuffix(strings.TrimSuffix(text, " UTC"), " GMT")
	for _, date := range []string{"2006-1-2", "2006/1/2", "2.1.2006", "Mon, 2 Jan 2006", "2 Jan 2006", "2-Jan-2006", "Jan 2, 2006", "January 2, 2006", "2 January 2006"} {
		for _, clock := range []string{" 15:04:05", "T15:04:05", "", " 15:04", "T15:04", " 3:04:05 PM", " 3:04 PM"} {
			for _, zone := range []string{"", "Z07", "Z07:00", "Z0700", " Z0700", " Z07:00"} {
				if parsed, err := time.Parse(date+clock+zone, text); err == nil {
					return parsed.UTC().Truncate(time.Millisecond), true
				}
			}
		}
	}
	return time.Time{}, false
}

// parseTOTP never quotes the secret.
func parseTOTP(text string) ([]byte, error) {
	secret, err := base32.StdEncoding.WithPadding(base32.NoPadding).DecodeString(strings.ToUpper(strings.NewReplacer(" ", "", "=", "").Replace(text)))
	if err != nil {
		return nil, errors.New("is not a secret in base32")
	}
	return secret, nil
}
