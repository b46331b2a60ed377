package formats

import (
	"encoding/json"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"

	"github.com/tollgate-id/tollgate/internal/identity/external"
	"github.com/tollgate-id/tollgate/internal/identity/password"
	"github.com/tollgate-id/tollgate/internal/identity/users"
	"github.com/tollgate-id/tollgate/internal/operate/userimport/datafile"
	"github.com/tollgate-id/tollgate/internal/platform/clock"
	"github.com/tollgate-id/tollgate/internal/platform/mailbox"
	"github.com/tollgate-id/tollgate/storage"
)

// mapping is one row on its way to a Record.
type mapping struct {
	Record
	options *Options
	// values has each field's cells: the best one or, for a field that adds, all.
	values    map[field][]datafile.Cell
	delimited bool
}

// text returns a field's value.
func (m *mapping) text(f field) string { return m.cell(f).Text }

func (m *mapping) cell(f field) datafile.Cell {
	if cells := m.values[f]; len(cells) > 0 {
		return cells[0]
	}
	return datafile.Cell{Name: string(f)}
}

// set is for a format that has worked a field's value out.
func (m *mapping) set(f field, text string) {
	m.values[f] = []datafile.Cell{{Name: m.cell(f).Name, Text: text}}
}

// decode reads a field that holds JSON, and reports whether it had any.
func (m *mapping) decode(f field, into any) bool {
	cell := m.cell(f)
	if cell.Text == "" {
		return false
	}
	if err := json.Unmarshal([]byte(cell.Text), into); err != nil {
		m.refuse("%s is not the JSON that this format has there", cell.Name)
		return false
	}
	return true
}

// flag reports whether any of a field's cells is true.
func (m *mapping) flag(f field) (set bool) {
	for _, cell := range m.values[f] {
		value, err := parseFlag(cell.Text)
		if err != nil {
			m.refuse("%s %v", cell.Name, err)
		}
		set = set || value
	}
	return set
}

// read fills the record from the fields that all formats share.
func (m *mapping) read() {
	m.readIdentity()
	m.readBars()
	if m.LeftOut != "" {
		if m.Warnings = nil; m.Barred && m.ID == "" {
			m.Email, _ = mailbox.Parse(m.text(fieldEmail)) // a deletion may have scrambled it
		}
		return
	}
	m.readAddress()
	m.readCredentials()
	m.readProfile()
	m.readRole()
	m.readBilling()
}

func (m *mapping) readIdentity() {
	var err error
	id := m.cell(fieldID)
	if m.ID, err = parseID(id.Text); err != nil {
		m.refuse("%s %v", id.Name, err)
	}
	if m.delimited && strings.HasSuffix(m.ID, ".0") && reformattedPattern.MatchString(m.ID) {
		m.warn("%s %s may have been given its decimals by a spreadsheet, and is kept as it stands", id.Name, m.ID)
	}
	if m.Companion && m.ID == "" {
		m.refuse("the row names no user")
	}
}

// readBars bars only by a value that it can read, as a bar counts even in a row that is refused.
func (m *mapping) readBars() {
	for _, f := range []field{fieldDisabled, fieldActive} {
		barring := f == fieldDisabled
		for _, cell := range m.values[f] {
			barred, isWord := parseStanding(cell.Text)
			if !isWord {
				value, err := parseFlag(cell.Text)
				switch {
				case err != nil:
					m.refuse("%s %v", cell.Name, err)
				case cell.Text == "" && !barring:
					m.refuse("%s is empty, and so does not say whether the user may sign in", cell.Name)
				default:
					barred = value == barring
				}
			}
			m.Barred = m.Barred || barred
		}
	}
	for _, cell := range m.values[fieldDisabledUntil] {
		until, ok := parseTime(cell.Text)
		switch set, isBool := parseBool(cell.Text); {
		case isBool, cell.Text == "infinity":
			m.Barred = m.Barred || set || !isBool
		case !ok:
			m.refuse("%s %.40q is not a date that can be read without doubt, such as 2030-01-31", cell.Name, cell.Text)
		case until.After(m.options.Now):
			m.Barred = true
			m.warn("the bar ends on %s there; here it lasts until you enable the user", until.Format(time.DateOnly))
		}
	}
	for _, cell := range slices.Concat(m.values[fieldRole], m.values[fieldAdmin]) {
		if slices.ContainsFunc(rolesIn(cell.Text), isBarringRole) {
			m.Barred = true
			m.warn("counts as barred, as %s is %.60q; if that bars nobody, --ignore the column", cell.Name, cell.Text)
		}
	}
	if m.flag(fieldDeleted) {
		m.Barred, m.LeftOut = true, "deleted"
	}
}

func (m *mapping) readAddress() {
	if email := m.cell(fieldEmail); email.Text != "" {
		var err error
		if m.Email, err = mailbox.Parse(email.Text); err != nil {
			m.refuse("%s %.80q is not an address", email.Name, email.Text)
		} else if m.delimited && !m.Own && strings.HasPrefix(m.Email, "'") {
			m.refuse("%s %.80q starts with an apostrophe; remove it or, if the file is Auth0's, add --format auth0", email.Name, email.Text)
		}
	}
	if _, said := m.values[fieldVerified]; said {
		m.Verified = new(m.flag(fieldVerified) && m.Email != "")
	}
}

// readCredentials never quotes a hash, which may be a password.
func (m *mapping) readCredentials() {
	var err error
	if hash := m.cell(fieldPassword); hash.Text != "" {
		if m.PasswordHash, err = password.Adopt(hash.Text); err != nil {
			m.refuse("%s cannot be used: %v", hash.Name, err)
		}
	}
	if secret := m.cell(fieldTOTP); secret.Text != "" {
		if m.TOTP, err = parseTOTP(secret.Text); err != nil {
			m.refuse("%s %v", secret.Name, err)
		}
	}
	if m.TOTP != nil && (len(m.TOTP) < minTOTPBytes || len(m.TOTP) > maxTOTPBytes) {
		m.refuse("the authenticator's secret has %d bytes, and must have %d to %d", len(m.TOTP), minTOTPBytes, maxTOTPBytes)
	}
	for _, cell := range m.values[fieldSecondFactor] {
		if isSet(cell.Text) {
			m.Pending.Factor = cell.Name
		}
	}
	for _, f := range []field{fieldGoogle, fieldApple, fieldGitHub} {
		if subject := m.text(f); subject != "" {
			m.link(string(f), subject)
		}
	}
	m.link(m.text(fieldProvider), m.text(fieldSubject))
	bare := m.text(fieldSubject) + m.text(fieldGoogle)
	if m.delimited && slices.ContainsFunc(m.Links, func(link external.Portable) bool { return link.Subject == bare }) && zeroedPattern.MatchString(bare) {
		m.refuse("the google subject %v", errRounded(bare))
	}
}

// isSet reports whether a value is more than false or empty.
func isSet(text string) bool {
	set, isBool := parseBool(text)
	return set || !isBool && !slices.Contains([]string{"[]", "{}", "none", "null", `\n`, "off", "disabled"}, strings.ToLower(text))
}

func (m *mapping) readProfile() {
	name := m.text(fieldName)
	if name == "" {
		name = m.text(fieldFirstName) + " " + m.text(fieldLastName)
	}
	var err error
	if m.Name, err = users.NormalizeName(name); err != nil {
		const longest = 200
		letters := []rune(strings.Join(strings.FieldsFunc(name, func(r rune) bool { return unicode.IsSpace(r) || unicode.IsControl(r) }), " "))
		m.Name = strings.TrimSpace(string(letters[:min(len(letters), longest)]))
		m.warn("the name is not one line of up to %d characters, and becomes %.60q", longest, m.Name)
	}
	if created := m.cell(fieldCreatedAt); created.Text != "" {
		if at, ok := parseTime(created.Text); ok && at.Year() >= 1970 && !at.After(m.options.Now) {
			m.CreatedAt = at
		} else {
			m.Undated = true
			m.warn("%s %.40q is not a past date that can be read without doubt, such as 2024-01-31; a new user counts as created now", created.Name, created.Text)
		}
	}
}

func (m *mapping) readRole() {
	if role := m.cell(fieldRole); role.Text != "" {
		if m.Role = storage.Role(strings.ToLower(role.Text)); users.CheckRole(m.Role) != nil {
			m.refuse("%s %.40q is neither user nor admin", role.Name, role.Text)
		}
		return
	}
	flags := m.values[fieldAdmin]
	isAdmin := slices.ContainsFunc(flags, func(cell datafile.Cell) bool {
		set, _ := parseBool(cell.Text)
		return set || slices.ContainsFunc(rolesIn(cell.Text), func(role string) bool { return role == "admin" || role == "realm-admin" })
	})
	switch {
	case !m.options.KeepAdmins:
		m.Demoted = isAdmin
	case isAdmin:
		m.Role = storage.RoleAdmin
	case len(flags) > 0:
		m.Role = storage.RoleUser
	}
}

func (m *mapping) readBilling() {
	customer := m.cell(fieldCustomer)
	if m.Customer = customer.Text; m.Customer != "" && (len(m.Customer) > 254 || !customerPattern.MatchString(m.Customer)) {
		m.refuse("%s %.40q does not look like cus_…", customer.Name, m.Customer)
	}
	kind := m.cell(fieldType)
	if m.Paid = strings.EqualFold(kind.Text, "paid"); !m.Paid && !slices.Contains([]string{"", "trial", "free"}, strings.ToLower(kind.Text)) {
		m.refuse("%s %.40q is neither trial nor paid", kind.Name, kind.Text)
	}
	// What a customer of Stripe has is Stripe's to say: a grant would outlast the subscription.
	if plan := m.text(fieldPlan); plan != "" && (m.Customer == "" || m.Own) {
		m.Grant = &storage.PlanGrant{Plan: plan}
		end := m.cell(fieldPlanUntil)
		until, err := clock.ParseMoment(end.Name, end.Text, true)
		if err != nil {
			var ok bool
			if until, ok = parseTime(end.Text); !ok {
				m.refuse("%s %.40q is not a date that can be read without doubt, such as 2030-01-31", end.Name, end.Text)
			}
		}
		if m.Grant.Until = until; !until.IsZero() && !until.After(m.options.Now) {
			m.Grant = nil
			m.warn("the plan %.40q ended on %s, and is not granted", plan, until.Format(time.DateOnly))
		}
	}
	for _, f := range slices.Sorted(maps.Keys(m.values)) {
		meter, isUsage := strings.CutPrefix(string(f), usagePrefix)
		if cell := m.cell(f); isUsage && cell.Text != "" {
			const most = 1 << 53
			amount, err := strconv.ParseFloat(cell.Text, 64)
			if err != nil || math.IsNaN(amount) || amount < 0 || amount >= most {
				m.refuse("%s %.40q is not an amount", cell.Name, cell.Text)
			} else if amount >= 1 {
				m.Usage = m.Usage.With(meter, int64(amount))
			}
		}
	}
}
