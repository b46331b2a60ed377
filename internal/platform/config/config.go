// Package config reads the YAML file and the environment into one checked Config.
//
// The struct tags are the schema. `yaml` names the key, from which its variable
// follows (redis.url is TOLLGATE_REDIS_URL). `config:"secret"` adds a …_FILE
// variable and keeps the value out of errors. `config:"path"` marks a file name,
// which in a config file is relative to that file.
//
// Text loses the padding and stray quotes around it. `config:"secret,exact"` keeps
// them, for a value under which something may be stored or known: see Readings.
package config

import (
	"net/netip"
	"time"

	"github.com/tollgate-id/tollgate/storage"
)

// Day is the "d" of durations such as 30d.
const Day = 24 * time.Hour

// Config is every setting of the server.
type Config struct {
	Issuer string `yaml:"issuer"`
	Listen string `yaml:"listen"`
	// Name is what pages and mails call the service.
	Name           string         `yaml:"name"`
	Branding       Branding       `yaml:"branding"`
	DataDir        string         `yaml:"data_dir" config:"path"`
	MasterKey      string         `yaml:"master_key" config:"secret,exact"`
	Postgres       Database       `yaml:"postgres"`
	Mongo          Database       `yaml:"mongo"`
	Redis          Database       `yaml:"redis"`
	TrustedProxies []netip.Prefix `yaml:"trusted_proxies"`
	TLS            TLS            `yaml:"tls"`
	Log            Log            `yaml:"log"`
	Metrics        Metrics        `yaml:"metrics"`
	Tokens         Tokens         `yaml:"tokens"`
	Sessions       Sessions       `yaml:"sessions"`
	Keys           Keys           `yaml:"keys"`
	Mail           Mail           `yaml:"mail"`
	SignUp         SignUp         `yaml:"signup"`
	Teams          Teams          `yaml:"teams"`
	API            API            `yaml:"api"`
	Admin          Admin          `yaml:"admin"`
	UserApps       UserApps       `yaml:"user_apps"`
	APIKeys        APIKeys        `yaml:"api_keys"`
	Audit          Audit          `yaml:"audit"`
	RateLimits     RateLimits     `yaml:"rate_limits"`
	Clients        []Client       `yaml:"clients" config:"secret"`
	Gates          []Gate         `yaml:"gates" config:"secret"`
	Webhooks       []Webhook      `yaml:"webhooks" config:"secret"`

	ProtocolSettings   `yaml:",inline"`
	FederationSettings `yaml:",inline"`
	BillingSettings    `yaml:",inline"`

	// Warnings name the settings that are valid, but hardly what was meant.
	Warnings []string `yaml:"-"`
}

// Database locates PostgreSQL, MongoDB or Redis. An empty URL selects the embedded counterpart.
type Database struct {
	URL string `yaml:"url" config:"secret,exact"`
}

// TLS makes the server speak HTTPS itself.
type TLS struct {
	CertFile string `yaml:"cert_file" config:"path"`
	KeyFile  string `yaml:"key_file" config:"path"`
}

// Log sets how much is logged.
type Log struct {
	Level string `yaml:"level"`
}

// Metrics serves /metrics on an address of its own, if Listen is set.
type Metrics struct {
	Listen string `yaml:"listen"`
}

// Tokens holds the lifetimes that apply unless a client has its own, and the size of the token cache.
type Tokens struct {
	AccessTTL    time.Duration `yaml:"access_ttl"`
	RefreshTTL   time.Duration `yaml:"refresh_ttl"`
	RefreshGrace time.Duration `yaml:"refresh_grace"`
	CodeTTL      time.Duration `yaml:"code_ttl"`
	// CacheSize is how many checked tokens each node remembers, and how many records.
	CacheSize int `yaml:"cache_size"`
	// MetadataClaims are the keys of a user's or a team's metadata that tokens carry as claims.
	MetadataClaims []string `yaml:"metadata_claims"`
}

// Teams lets users share an account.
type Teams struct {
	Enabled bool `yaml:"enabled"`
}

// Sessions limits sign-ins.
type Sessions struct {
	MaxPerUser int `yaml:"max_per_user"`
	// BrowserTTL is how long a browser stays signed in.
	BrowserTTL time.Duration `yaml:"browser_ttl"`
	// RecentSignIn is how long after a sign-in sensitive changes are allowed.
	RecentSignIn time.Duration `yaml:"recent_sign_in"`
}

// Admin is what is asked of the people who operate the server.
type Admin struct {
	RequireSecondFactor bool `yaml:"require_second_factor"`
}

// Audit sets how long the audit log is kept.
type Audit struct {
	Retention time.Duration `yaml:"retention"`
}

// RateLimits loosens the built-in limits.
type RateLimits struct {
	// Scale multiplies every limit.
	Scale int `yaml:"scale"`
}

// Keys schedules the signing keys.
type Keys struct {
	RotateEvery time.Duration `yaml:"rotate_every"`
}

// Client is a client defined in the config. Package clients checks its settings.
type Client struct {
	ID         string `yaml:"id"`
	Secret     string `yaml:"secret" config:"secret,exact"`
	SecretFile string `yaml:"secret_file" config:"path"`

	storage.ClientSettings `yaml:",inline"`
}

func defaults() Config {
	return Config{
		DataDir:    "data",
		Log:        Log{Level: "info"},
		Tokens:     Tokens{AccessTTL: 15 * time.Minute, RefreshTTL: 30 * Day, RefreshGrace: 30 * time.Second, CodeTTL: time.Minute, CacheSize: 20_000},
		Sessions:   Sessions{MaxPerUser: 200, BrowserTTL: 30 * Day, RecentSignIn: 10 * time.Minute},
		SignUp:     defaultSignUp(),
		API:        API{PasswordLogin: true},
		UserApps:   UserApps{MaxPerUser: 10, Scopes: []string{"subscription"}},
		APIKeys:    APIKeys{Prefix: "tg"},
		Audit:      Audit{Retention: 90 * Day},
		RateLimits: RateLimits{Scale: 1},
		Keys:       Keys{RotateEvery: 90 * Day},

		ProtocolSettings:   defaultProtocol(),
		FederationSettings: defaultFederation(),
		BillingSettings:    defaultBilling(),
	}
}
