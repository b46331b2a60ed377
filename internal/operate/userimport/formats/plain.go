package formats

import (
	"slices"
	"strings"

	"github.com/tollgate-id/tollgate/internal/operate/userimport/datafile"
	"github.com/tollgate-id/tollgate/internal/platform/spreadsheet"
	"github.com/tollgate-id/tollgate/internal/platform/words"
	"github.com/tollgate-id/tollgate/storage"
)

// table is any table of users. Only in it, and in the formats that are built on it, is a role one of ours.
func table() *format {
	return &format{
		name: "table", title: "a table of users", marks: []string{""},
		columns: columns{fieldRole: "role", fieldType: "type", usagePrefix: "usage"},
	}
}

func mongodb() *format {
	f := table()
	f.name, f.title, f.marks = "mongodb", "MongoDB users", []string{"email __v", "email isVerified type"}
	return f
}

// subscriptions is the collection beside MongoDB's users, or any table that names their Stripe customers.
func subscriptions() *format {
	return &format{
		title: "subscriptions",
		marks: []string{"user stripeCustomerId !email", "user_id stripeCustomerId !email", "user quota usage !email", "user status usage.batchDuration !email"},
		columns: columns{
			fieldID: "user user_id", fieldCustomer: "stripeCustomerId", "status": "status", usagePrefix: "usage",
			fieldUnneeded: "active is_active expires expires_at",
		},
		finish: func(m *mapping) {
			m.Ended = slices.Contains([]string{"canceled", "cancelled", "expired", "incomplete_expired", "inactive"}, strings.ToLower(m.text("status")))
		},
	}
}

// additions is a table that an operator has put together, of what belongs to users whose IDs it has.
func additions() *format {
	return &format{
		title:   "additions to users",
		marks:   []string{"user_id totpSecret !email", "user_id passwordHash !email"},
		columns: columns{fieldID: "user_id", fieldTOTP: "totpSecret", fieldPassword: "passwordHash"},
	}
}

// tollgate is what tollgate user export writes.
func tollgate() *format {
	return &format{
		name: "tollgate", title: "Tollgate's export",
		marks: []string{"id email emailVerified name role disabled createdAt !password !passwordHash !type", "id emailVerified role disabled createdAt hasPassword"},
		columns: columns{
			fieldRole: "role", fieldSecondFactor: "hasAuthenticator", "hasPassword": "hasPassword", "links": "links", "passkeys": "passkeys", "metadata": "metadata",
			"terms": "terms", "locale": "locale", usagePrefix: "usage",
		},
		prepare: func(row datafile.Row) []datafile.Cell { return rewriteDelimited(row, spreadsheet.Unescape) },
		finish: func(m *mapping) {
			if m.Own = true; m.flag("hasPassword") {
				m.Pending.Password = "export them with --json --with-secrets, and import that with --update"
			}
			if m.Locale = m.text("locale"); m.Locale != "" && !words.IsTag(m.Locale) {
				m.refuse("the locale is not a language's tag, such as de")
			}
			m.decode("links", &m.Links)
			for _, link := range m.Links {
				if link.Provider == "" || link.Subject == "" {
					m.refuse("a link lacks its provider or its subject")
				}
			}
			m.decode("passkeys", &m.Passkeys)
			for _, passkey := range m.Passkeys {
				if len(passkey.CredentialID) == 0 || len(passkey.PublicKey) == 0 {
					m.refuse("a passkey lacks its ID or its key")
				}
			}
			if m.decode("terms", &m.Terms) && m.Terms != nil && (m.Terms.URL == "" || m.Terms.AcceptedAt.IsZero()) {
				m.refuse("the terms lack their url or their acceptedAt")
			}
			if m.decode("metadata", &m.Metadata) {
				if err := storage.CheckMetadata("metadata", m.Metadata); err != nil {
					m.refuse("%v", err)
				}
			}
		},
	}
}

func rewriteDelimited(row datafile.Row, rewrite func(string) string) []datafile.Cell {
	for i, cell := range row.Cells {
		if row.Delimited {
			row.Cells[i].Text = rewrite(cell.Text)
		}
	}
	return row.Cells
}
