issuer: http://localhost:4444
master_key: the master key of the upgrade test's data
tokens: {access_ttl: 15m, refresh_ttl: 30d, refresh_grace: 30s}
teams: {enabled: true}
clients:
  - id: dashboard
    secret: test-secret-of-dashboard-0123456789
    grants: [authorization_code, refresh_token, "urn:ietf:params:oauth:grant-type:device_code"]
    redirect_uris: [http://127.0.0.1/callback]
    scopes: [openid, profile, email, subscription, offline_access]
    first_party: true
  - id: partner
    secret: test-secret-of-partner-0123456789
    redirect_uris: [http://127.0.0.1/callback]
    scopes: [openid, profile, email, subscription, offline_access]
    backchannel_logout_uri: https://partner.example.com/logout
  - id: speech-api
    secret: test-secret-of-speech-api-0123456789
    grants: [client_credentials]
    scopes: ["usage:write"]
    introspect: true
  - id: operator
    secret: test-secret-of-operator-0123456789
    scopes: [admin]
