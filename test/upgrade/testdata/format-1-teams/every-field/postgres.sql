SET statement_timeout = 0;
SET lock_timeout = 0;
SET idle_in_transaction_session_timeout = 0;
SET client_encoding = 'UTF8';
SET standard_conforming_strings = on;
SELECT pg_catalog.set_config('search_path', '', false);
SET check_function_bodies = false;
SET xmloption = content;
SET client_min_messages = warning;
SET row_security = off;
CREATE SCHEMA tollgate;
CREATE FUNCTION tollgate.unix_milli(t text) RETURNS bigint
    LANGUAGE plpgsql IMMUTABLE STRICT PARALLEL SAFE
    AS $$ BEGIN RETURN
((make_date(substr(t, 1, 4)::int + 400, substr(t, 6, 2)::int, substr(t, 9, 2)::int) - make_date(2370, 1, 1))::bigint * 86400
 + substr(t, 12, 2)::int * 3600 + substr(t, 15, 2)::int * 60 + substr(t, 18, 2)::int
 - CASE right(t, 1) WHEN 'Z' THEN 0 ELSE (left(right(t, 6), 1) || '60')::int * (left(right(t, 5), 2)::int * 60 + right(t, 2)::int) END) * 1000
 + rpad(left(substr(left(t, CASE right(t, 1) WHEN 'Z' THEN -1 ELSE -6 END), 21), 3), 3, '0')::int; END $$;
SET default_tablespace = '';
SET default_table_access_method = heap;
CREATE TABLE tollgate.account_choices (
    id text NOT NULL COLLATE pg_catalog."C",
    revision bigint NOT NULL,
    expires_at bigint,
    doc json NOT NULL
);
CREATE TABLE tollgate.account_links (
    id text NOT NULL COLLATE pg_catalog."C",
    revision bigint NOT NULL,
    expires_at bigint,
    doc json NOT NULL
);
CREATE TABLE tollgate.api_keys (
    id text NOT NULL COLLATE pg_catalog."C",
    revision bigint NOT NULL,
    expires_at bigint,
    doc json NOT NULL
);
CREATE TABLE tollgate.audit (
    id text NOT NULL COLLATE pg_catalog."C",
    revision bigint NOT NULL,
    expires_at bigint,
    doc json NOT NULL
);
CREATE TABLE tollgate.authenticators (
    id text NOT NULL COLLATE pg_catalog."C",
    revision bigint NOT NULL,
    expires_at bigint,
    doc json NOT NULL
);
CREATE TABLE tollgate.billing_status (
    id text NOT NULL COLLATE pg_catalog."C",
    revision bigint NOT NULL,
    expires_at bigint,
    doc json NOT NULL
);
CREATE TABLE tollgate.browser_steps (
    id text NOT NULL COLLATE pg_catalog."C",
    revision bigint NOT NULL,
    expires_at bigint,
    doc json NOT NULL
);
CREATE TABLE tollgate.cache_fence (
    id text NOT NULL COLLATE pg_catalog."C",
    revision bigint NOT NULL,
    expires_at bigint,
    doc json NOT NULL
);
CREATE TABLE tollgate.catalogue (
    id text NOT NULL COLLATE pg_catalog."C",
    revision bigint NOT NULL,
    expires_at bigint,
    doc json NOT NULL
);
CREATE TABLE tollgate.checkout_trials (
    id text NOT NULL COLLATE pg_catalog."C",
    revision bigint NOT NULL,
    expires_at bigint,
    doc json NOT NULL
);
CREATE TABLE tollgate.clients (
    id text NOT NULL COLLATE pg_catalog."C",
    revision bigint NOT NULL,
    expires_at bigint,
    doc json NOT NULL
);
CREATE TABLE tollgate.configured_clients (
    id text NOT NULL COLLATE pg_catalog."C",
    revision bigint NOT NULL,
    expires_at bigint,
    doc json NOT NULL
);
CREATE TABLE tollgate.consents (
    id text NOT NULL COLLATE pg_catalog."C",
    revision bigint NOT NULL,
    expires_at bigint,
    doc json NOT NULL
);
CREATE TABLE tollgate.deleted_clients (
    id text NOT NULL COLLATE pg_catalog."C",
    revision bigint NOT NULL,
    expires_at bigint,
    doc json NOT NULL
);
CREATE TABLE tollgate.deleted_users (
    id text NOT NULL COLLATE pg_catalog."C",
    revision bigint NOT NULL,
    expires_at bigint,
    doc json NOT NULL
);
CREATE TABLE tollgate.device_requests (
    id text NOT NULL COLLATE pg_catalog."C",
    revision bigint NOT NULL,
    expires_at bigint,
    doc json NOT NULL
);
CREATE TABLE tollgate.federation_tickets (
    id text NOT NULL COLLATE pg_catalog."C",
    revision bigint NOT NULL,
    expires_at bigint,
    doc json NOT NULL
);
CREATE TABLE tollgate.format (
    id text NOT NULL COLLATE pg_catalog."C",
    revision bigint NOT NULL,
    expires_at bigint,
    doc json NOT NULL
);
CREATE TABLE tollgate.grants (
    id text NOT NULL COLLATE pg_catalog."C",
    revision bigint NOT NULL,
    expires_at bigint,
    doc json NOT NULL
);
CREATE TABLE tollgate.identities (
    id text NOT NULL COLLATE pg_catalog."C",
    revision bigint NOT NULL,
    expires_at bigint,
    doc json NOT NULL
);
CREATE TABLE tollgate.jobs (
    id text NOT NULL COLLATE pg_catalog."C",
    revision bigint NOT NULL,
    expires_at bigint,
    doc json NOT NULL
);
CREATE TABLE tollgate.key_rings (
    id text NOT NULL COLLATE pg_catalog."C",
    revision bigint NOT NULL,
    expires_at bigint,
    doc json NOT NULL
);
CREATE TABLE tollgate.locks (
    id text NOT NULL COLLATE pg_catalog."C",
    revision bigint NOT NULL,
    expires_at bigint,
    doc json NOT NULL
);
CREATE TABLE tollgate.logout_watches (
    id text NOT NULL COLLATE pg_catalog."C",
    revision bigint NOT NULL,
    expires_at bigint,
    doc json NOT NULL
);
CREATE TABLE tollgate.passkeys (
    id text NOT NULL COLLATE pg_catalog."C",
    revision bigint NOT NULL,
    expires_at bigint,
    doc json NOT NULL
);
CREATE TABLE tollgate.past_catalogues (
    id text NOT NULL COLLATE pg_catalog."C",
    revision bigint NOT NULL,
    expires_at bigint,
    doc json NOT NULL
);
CREATE TABLE tollgate.purchases (
    id text NOT NULL COLLATE pg_catalog."C",
    revision bigint NOT NULL,
    expires_at bigint,
    doc json NOT NULL
);
CREATE TABLE tollgate.pushed_requests (
    id text NOT NULL COLLATE pg_catalog."C",
    revision bigint NOT NULL,
    expires_at bigint,
    doc json NOT NULL
);
CREATE TABLE tollgate.revoked_tokens (
    id text NOT NULL COLLATE pg_catalog."C",
    revision bigint NOT NULL,
    expires_at bigint,
    doc json NOT NULL
);
CREATE TABLE tollgate.secrets (
    id text NOT NULL COLLATE pg_catalog."C",
    revision bigint NOT NULL,
    expires_at bigint,
    doc json NOT NULL
);
CREATE TABLE tollgate.sessions (
    id text NOT NULL COLLATE pg_catalog."C",
    revision bigint NOT NULL,
    expires_at bigint,
    doc json NOT NULL
);
CREATE TABLE tollgate.sign_ups (
    id text NOT NULL COLLATE pg_catalog."C",
    revision bigint NOT NULL,
    expires_at bigint,
    doc json NOT NULL
);
CREATE TABLE tollgate.spent_values (
    id text NOT NULL COLLATE pg_catalog."C",
    revision bigint NOT NULL,
    expires_at bigint,
    doc json NOT NULL
);
CREATE TABLE tollgate.subscribers (
    id text NOT NULL COLLATE pg_catalog."C",
    revision bigint NOT NULL,
    expires_at bigint,
    doc json NOT NULL
);
CREATE TABLE tollgate.team_invitations (
    id text NOT NULL COLLATE pg_catalog."C",
    revision bigint NOT NULL,
    expires_at bigint,
    doc json NOT NULL
);
CREATE TABLE tollgate.team_members (
    id text NOT NULL COLLATE pg_catalog."C",
    revision bigint NOT NULL,
    expires_at bigint,
    doc json NOT NULL
);
CREATE TABLE tollgate.teams (
    id text NOT NULL COLLATE pg_catalog."C",
    revision bigint NOT NULL,
    expires_at bigint,
    doc json NOT NULL
);
CREATE TABLE tollgate.trials (
    id text NOT NULL COLLATE pg_catalog."C",
    revision bigint NOT NULL,
    expires_at bigint,
    doc json NOT NULL
);
CREATE TABLE tollgate.usage (
    id text NOT NULL COLLATE pg_catalog."C",
    revision bigint NOT NULL,
    expires_at bigint,
    doc json NOT NULL
);
CREATE TABLE tollgate.usage_months (
    id text NOT NULL COLLATE pg_catalog."C",
    revision bigint NOT NULL,
    expires_at bigint,
    doc json NOT NULL
);
CREATE TABLE tollgate.usage_receipts (
    id text NOT NULL COLLATE pg_catalog."C",
    revision bigint NOT NULL,
    expires_at bigint,
    doc json NOT NULL
);
CREATE TABLE tollgate.users (
    id text NOT NULL COLLATE pg_catalog."C",
    revision bigint NOT NULL,
    expires_at bigint,
    doc json NOT NULL
);
CREATE TABLE tollgate.webhook_deliveries (
    id text NOT NULL COLLATE pg_catalog."C",
    revision bigint NOT NULL,
    expires_at bigint,
    doc json NOT NULL
);
CREATE TABLE tollgate.webhook_endpoints (
    id text NOT NULL COLLATE pg_catalog."C",
    revision bigint NOT NULL,
    expires_at bigint,
    doc json NOT NULL
);
INSERT INTO tollgate.account_choices VALUES ('ID', 4, 3788182800001, '{"_id":"ID","revision":4,"expiresAt":"2090-01-15T17:00:00.001Z","userId":"UserID","clientId":"ClientID","teamId":"TeamID"}');
INSERT INTO tollgate.account_links VALUES ('ID', 4, 3788182800001, '{"_id":"ID","revision":4,"expiresAt":"2090-01-15T17:00:00.001Z","purpose":"Purpose","userId":"UserID","email":"Email","credentialVersion":9,"newEmail":"NewEmail","codeHash":"DA==","guesses":13,"next":"Next","browser":"Browser"}');
INSERT INTO tollgate.api_keys VALUES ('ID', 4, 3788182800001, '{"_id":"ID","revision":4,"expiresAt":"2090-01-15T17:00:00.001Z","accountId":"AccountID","name":"Name","scopes":["Scopes"],"quota":{"Meter":13},"secrets":[{"hash":"EQ==","createdAt":"2090-01-16T06:00:00.001Z","madeBy":"MadeBy","validUntil":"2090-01-16T08:00:00.001Z"}],"hint":"Hint","validUntil":"2090-01-16T10:00:00.001Z","createdAt":"2090-01-16T11:00:00.001Z","lastUsedAt":"2090-01-16T12:00:00.001Z","lastEvent":"LastEvent"}');
INSERT INTO tollgate.audit VALUES ('ID', 4, 3788182800001, '{"_id":"ID","revision":4,"expiresAt":"2090-01-15T17:00:00.001Z","at":"2090-01-15T18:00:00.001Z","type":"Type","actor":"Actor","userId":"UserID","clientId":"ClientID","sessionId":"SessionID","reason":"Reason","detail":"Detail","ip":"IP"}');
INSERT INTO tollgate.authenticators VALUES ('ID', 4, 3788182800001, '{"_id":"ID","revision":4,"expiresAt":"2090-01-15T17:00:00.001Z","sealedSecret":"Bw==","enabledAt":"2090-01-15T20:00:00.001Z","enrollingSession":"EnrollingSession","shownTo":"ShownTo","lastStep":11,"failures":12,"pausedUntil":"2090-01-16T01:00:00.001Z","recoveryHashes":["RecoveryHashes"],"answered":[{"nonce":"Nonce","until":"2090-01-16T07:00:00.001Z"}]}');
INSERT INTO tollgate.billing_status VALUES ('ID', 4, 3788182800001, '{"_id":"ID","revision":4,"expiresAt":"2090-01-15T17:00:00.001Z","filedVersion":6,"reconcileBegunAt":"2090-01-15T19:00:00.001Z","reconciledAt":"2090-01-15T20:00:00.001Z","reconcileError":"ReconcileError","webhookRefusedAt":"2090-01-15T22:00:00.001Z","webhookRefusal":"WebhookRefusal","refundsReadAt":"2090-01-16T00:00:00.001Z"}');
INSERT INTO tollgate.browser_steps VALUES ('ID', 4, 3788182800001, '{"_id":"ID","revision":4,"expiresAt":"2090-01-15T17:00:00.001Z","busyUntil":"2090-01-15T18:00:00.001Z","reply":"CA=="}');
INSERT INTO tollgate.catalogue VALUES ('ID', 4, 3788182800001, '{"_id":"ID","revision":4,"expiresAt":"2090-01-15T17:00:00.001Z","version":6,"defaultPlan":"DefaultPlan","plans":[{"id":"ID","name":"Name","description":"Description","stripePrices":["StripePrices"],"quota":{"Meter":18},"quotaPeriod":"QuotaPeriod","features":["Features"],"rateLimits":[{"limit":24,"per":"Per"}],"overage":{"Meter":{"stripePrice":"StripePrice","stripeMeter":"StripeMeter","limit":32}},"maxSessions":33,"maxMembers":34,"perSeat":true,"trialDays":36,"checkoutTrialDays":37,"hidden":true,"metadata":{"$a.b":1}}],"creditPacks":[{"id":"ID","name":"Name","stripePrice":"StripePrice","meter":"Meter","amount":46}],"retired":[{"plan":"Plan","price":"Price","overage":{"Meter":{"stripePrice":"StripePrice","stripeMeter":"StripeMeter","limit":57}},"at":"2090-01-17T22:00:00.001Z"}],"labels":{"meters":{"ID":{"name":"Name","unit":"Unit","singular":"Singular","translations":{"key":{"name":"Name","unit":"Unit","singular":"Singular"}}}},"features":{"ID":{"name":"Name","unit":"Unit","singular":"Singular","translations":{"key":{"name":"Name","unit":"Unit","singular":"Singular"}}}},"scopes":{"ID":{"name":"Name","unit":"Unit","singular":"Singular","translations":{"key":{"name":"Name","unit":"Unit","singular":"Singular"}}}}},"whole":true,"savedAt":"2090-01-19T16:00:00.001Z","savedBy":"SavedBy"}');
INSERT INTO tollgate.checkout_trials VALUES ('ID', 4, 3788182800001, '{"_id":"ID","revision":4,"expiresAt":"2090-01-15T17:00:00.001Z","notedAt":"2090-01-15T18:00:00.001Z"}');
INSERT INTO tollgate.clients VALUES ('ID', 4, 3788182800001, '{"_id":"ID","revision":4,"expiresAt":"2090-01-15T17:00:00.001Z","name":"Name","grants":["Grants"],"redirectUris":["RedirectURIs"],"postLogoutRedirectUris":["PostLogoutRedirectURIs"],"scopes":["Scopes"],"defaultScopes":["DefaultScopes"],"audience":["Audience"],"resources":["Resources"],"firstParty":true,"passwordLogin":true,"introspect":true,"teams":true,"authMethod":"AuthMethod","accessTtl":27,"refreshTtl":28,"accessTokenAlg":"AccessTokenAlg","idTokenAlg":"IDTokenAlg","ownKey":true,"requireSubscription":true,"requireFeatures":["RequireFeatures"],"minimalIdToken":true,"jwks":"JWKS","jwksUri":"JWKSURI","backchannelLogoutUri":"BackchannelLogoutURI","requirePar":true,"requireDpop":true,"public":true,"secrets":[{"hash":"LQ==","createdAt":"2090-01-17T10:00:00.001Z","madeBy":"MadeBy","validUntil":"2090-01-17T12:00:00.001Z"}],"ownerId":"OwnerID","disabled":true,"selfRegistered":true,"freshUntil":"2090-01-17T16:00:00.001Z","setByOperator":true,"epoch":"Epoch","createdAt":"2090-01-17T19:00:00.001Z"}');
INSERT INTO tollgate.configured_clients VALUES ('ID', 4, 3788182800001, '{"_id":"ID","revision":4,"expiresAt":"2090-01-15T17:00:00.001Z","clients":[{"id":"ID","epoch":"Epoch","firstParty":true,"passwordLogin":true}]}');
INSERT INTO tollgate.consents VALUES ('ID', 4, 3788182800001, '{"_id":"ID","revision":4,"expiresAt":"2090-01-15T17:00:00.001Z","userId":"UserID","clientId":"ClientID","clientEpoch":"ClientEpoch","scopes":["Scopes"],"audience":["Audience"],"forTeams":[{"teamId":"TeamID","scopes":["Scopes"],"audience":["Audience"]}],"grantedAt":"2090-01-16T08:00:00.001Z"}');
INSERT INTO tollgate.deleted_clients VALUES ('ID', 4, 3788182800001, '{"_id":"ID","revision":4,"expiresAt":"2090-01-15T17:00:00.001Z","ownerId":"OwnerID"}');
INSERT INTO tollgate.deleted_users VALUES ('ID', 4, 3788182800001, '{"_id":"ID","revision":4,"expiresAt":"2090-01-15T17:00:00.001Z","erased":true}');
INSERT INTO tollgate.device_requests VALUES ('ID', 4, 3788182800001, '{"_id":"ID","revision":4,"expiresAt":"2090-01-15T17:00:00.001Z","deviceCodeHash":"Bw==","clientId":"ClientID","clientEpoch":"ClientEpoch","scopes":["Scopes"],"audience":["Audience"],"validUntil":"2090-01-16T02:00:00.001Z","nextPollAt":"2090-01-16T03:00:00.001Z","denied":true,"approval":{"sessionId":"SessionID","credentialVersion":20,"authTime":"2090-01-16T09:00:00.001Z","amr":["AMR"],"teamId":"TeamID"}}');
INSERT INTO tollgate.federation_tickets VALUES ('ID', 4, 3788182800001, '{"_id":"ID","revision":4,"expiresAt":"2090-01-15T17:00:00.001Z","sealed":"Bw=="}');
INSERT INTO tollgate.format VALUES ('ID', 4, 3788182800001, '{"_id":"ID","revision":4,"expiresAt":"2090-01-15T17:00:00.001Z","version":6,"incomplete":true}');
INSERT INTO tollgate.grants VALUES ('ID', 4, 3788182800001, '{"_id":"ID","revision":4,"expiresAt":"2090-01-15T17:00:00.001Z","sessionId":"SessionID","userId":"UserID","clientId":"ClientID","clientEpoch":"ClientEpoch","teamId":"TeamID","scopes":["Scopes"],"audience":["Audience"],"authTime":"2090-01-16T03:00:00.001Z","amr":["AMR"],"direct":true,"keyThumbprint":"KeyThumbprint","boundFrom":20,"code":{"redirectUri":"RedirectURI","challenge":"Challenge","nonce":"Nonce"},"generation":26,"rotations":[{"generation":29,"at":"2090-01-16T18:00:00.001Z"}],"endedBefore":31,"refreshUntil":"2090-01-16T20:00:00.001Z","createdAt":"2090-01-16T21:00:00.001Z","revoked":{"reason":"Reason","actor":"Actor","at":"2090-01-17T02:00:00.001Z","restorable":true}}');
INSERT INTO tollgate.identities VALUES ('ID', 4, 3788182800001, '{"_id":"ID","revision":4,"expiresAt":"2090-01-15T17:00:00.001Z","provider":"Provider","subject":"Subject","userId":"UserID","email":"Email","emailPrivate":true,"name":"Name","forwardingOff":true,"forwardingAt":"2090-01-16T01:00:00.001Z","grants":[{"clientId":"ClientID","sealed":"Eg=="}],"notifications":["Notifications"],"linkedAt":"2090-01-16T09:00:00.001Z","lastUsedAt":"2090-01-16T10:00:00.001Z"}');
INSERT INTO tollgate.jobs VALUES ('ID', 4, 3788182800001, '{"_id":"ID","revision":4,"expiresAt":"2090-01-15T17:00:00.001Z","kind":"Kind","state":"State","payload":"CQ==","runAt":"2090-01-15T22:00:00.001Z","attempts":11,"lastError":"LastError","createdAt":"2090-01-16T01:00:00.001Z"}');
INSERT INTO tollgate.key_rings VALUES ('ID', 4, 3788182800001, '{"_id":"ID","revision":4,"expiresAt":"2090-01-15T17:00:00.001Z","keys":[{"id":"ID","algorithm":"Algorithm","clientId":"ClientID","state":"State","since":"2090-01-16T00:00:00.001Z","public":"Dg==","sealedPrivate":"EA==","neededUntil":"2090-01-16T05:00:00.001Z"}]}');
INSERT INTO tollgate.locks VALUES ('ID', 4, 3788182800001, '{"_id":"ID","revision":4,"expiresAt":"2090-01-15T17:00:00.001Z"}');
INSERT INTO tollgate.logout_watches VALUES ('ID', 4, 3788182800001, '{"_id":"ID","revision":4,"expiresAt":"2090-01-15T17:00:00.001Z","sessionId":"SessionID","userId":"UserID","clientId":"ClientID","checkAt":"2090-01-15T21:00:00.001Z"}');
INSERT INTO tollgate.passkeys VALUES ('ID', 4, 3788182800001, '{"_id":"ID","revision":4,"expiresAt":"2090-01-15T17:00:00.001Z","userId":"UserID","name":"Name","credentialId":"CQ==","publicKey":"Cw==","signCount":12,"backupEligible":true,"createdAt":"2090-01-16T02:00:00.001Z","lastUsedAt":"2090-01-16T03:00:00.001Z"}');
INSERT INTO tollgate.past_catalogues VALUES ('ID', 4, 3788182800001, '{"_id":"ID","revision":4,"expiresAt":"2090-01-15T17:00:00.001Z","version":6,"defaultPlan":"DefaultPlan","plans":[{"id":"ID","name":"Name","description":"Description","stripePrices":["StripePrices"],"quota":{"Meter":18},"quotaPeriod":"QuotaPeriod","features":["Features"],"rateLimits":[{"limit":24,"per":"Per"}],"overage":{"Meter":{"stripePrice":"StripePrice","stripeMeter":"StripeMeter","limit":32}},"maxSessions":33,"maxMembers":34,"perSeat":true,"trialDays":36,"checkoutTrialDays":37,"hidden":true,"metadata":{"$a.b":1}}],"creditPacks":[{"id":"ID","name":"Name","stripePrice":"StripePrice","meter":"Meter","amount":46}],"retired":[{"plan":"Plan","price":"Price","overage":{"Meter":{"stripePrice":"StripePrice","stripeMeter":"StripeMeter","limit":57}},"at":"2090-01-17T22:00:00.001Z"}],"labels":{"meters":{"ID":{"name":"Name","unit":"Unit","singular":"Singular","translations":{"key":{"name":"Name","unit":"Unit","singular":"Singular"}}}},"features":{"ID":{"name":"Name","unit":"Unit","singular":"Singular","translations":{"key":{"name":"Name","unit":"Unit","singular":"Singular"}}}},"scopes":{"ID":{"name":"Name","unit":"Unit","singular":"Singular","translations":{"key":{"name":"Name","unit":"Unit","singular":"Singular"}}}}},"whole":true,"savedAt":"2090-01-19T16:00:00.001Z","savedBy":"SavedBy"}');
INSERT INTO tollgate.purchases VALUES ('ID', 4, 3788182800001, '{"_id":"ID","revision":4,"expiresAt":"2090-01-15T17:00:00.001Z","accountId":"AccountID","state":"State","pack":{"id":"ID","name":"Name","stripePrice":"StripePrice","meter":"Meter","amount":13},"openedAt":"2090-01-16T02:00:00.001Z","paymentId":"PaymentID","paidAt":"2090-01-16T04:00:00.001Z","takenBack":17}');
INSERT INTO tollgate.pushed_requests VALUES ('ID', 4, 3788182800001, '{"_id":"ID","revision":4,"expiresAt":"2090-01-15T17:00:00.001Z","sealed":"Sealed"}');
INSERT INTO tollgate.revoked_tokens VALUES ('ID', 4, 3788182800001, '{"_id":"ID","revision":4,"expiresAt":"2090-01-15T17:00:00.001Z","reason":"Reason","actor":"Actor","at":"2090-01-15T21:00:00.001Z","restorable":true}');
INSERT INTO tollgate.secrets VALUES ('ID', 4, 3788182800001, '{"_id":"ID","revision":4,"expiresAt":"2090-01-15T17:00:00.001Z","sealed":"Bw==","generation":8,"sealedFirst":"Cg==","sealedPrevious":"DA=="}');
INSERT INTO tollgate.sessions VALUES ('ID', 4, 3788182800001, '{"_id":"ID","revision":4,"expiresAt":"2090-01-15T17:00:00.001Z","userId":"UserID","device":{"userAgent":"UserAgent","ip":"IP","deviceId":"DeviceID","clientType":"ClientType","appVersion":"AppVersion","osVersion":"OSVersion"},"authTime":"2090-01-16T02:00:00.001Z","amr":["AMR"],"cookieHash":"Eg==","cookieUntil":"2090-01-16T07:00:00.001Z","createdAt":"2090-01-16T08:00:00.001Z","lastUsedAt":"2090-01-16T09:00:00.001Z","lastIp":"LastIP","othersEndedAt":"2090-01-16T11:00:00.001Z","othersEndedBy":"OthersEndedBy","revoked":{"reason":"Reason","actor":"Actor","at":"2090-01-16T17:00:00.001Z","restorable":true},"state":"State","lastEvent":"LastEvent"}');
INSERT INTO tollgate.sign_ups VALUES ('ID', 4, 3788182800001, '{"_id":"ID","revision":4,"expiresAt":"2090-01-15T17:00:00.001Z","email":"Email","name":"Name","locale":"Locale","passwordHash":"PasswordHash","browser":"Browser","network":"Network","next":"Next","terms":{"url":"URL","privacyUrl":"PrivacyURL","acceptedAt":"2090-01-16T05:00:00.001Z"},"contested":true,"createdAt":"2090-01-16T07:00:00.001Z"}');
INSERT INTO tollgate.spent_values VALUES ('ID', 4, 3788182800001, '{"_id":"ID","revision":4,"expiresAt":"2090-01-15T17:00:00.001Z","by":"By"}');
INSERT INTO tollgate.subscribers VALUES ('ID', 4, 3788182800001, '{"_id":"ID","revision":4,"expiresAt":"2090-01-15T17:00:00.001Z","customerId":"CustomerID","customerKey":"CustomerKey","subscriptions":[{"id":"ID","status":"Status","prices":["Prices"],"created":14,"periodStart":15,"periodEnd":16,"countedSince":17,"countedUntil":18,"cancelAt":19,"pastDueSince":20,"collectionPaused":true,"resumesAt":22,"trialEnd":23,"quantities":{"Meter":27}}],"grant":{"plan":"Plan","until":"2090-01-16T19:00:00.001Z"},"bySeat":true,"customerAttempt":"CustomerAttempt","checkoutId":"CheckoutID","syncsBegun":35,"syncStored":36,"plan":"Plan","unknownPrice":"UnknownPrice","reviewAt":"2090-01-17T04:00:00.001Z","lastEvent":"LastEvent"}');
INSERT INTO tollgate.team_invitations VALUES ('ID', 4, 3788182800001, '{"_id":"ID","revision":4,"expiresAt":"2090-01-15T17:00:00.001Z","teamId":"TeamID","email":"Email","emailKey":"EmailKey","role":"Role","invitedBy":"InvitedBy","inviterEpoch":"InviterEpoch","createdAt":"2090-01-16T00:00:00.001Z"}');
INSERT INTO tollgate.team_members VALUES ('ID', 4, 3788182800001, '{"_id":"ID","revision":4,"expiresAt":"2090-01-15T17:00:00.001Z","teamId":"TeamID","userId":"UserID","role":"Role","epoch":"Epoch","joinedAt":"2090-01-15T22:00:00.001Z","lastEvent":"LastEvent"}');
INSERT INTO tollgate.teams VALUES ('ID', 4, 3788182800001, '{"_id":"ID","revision":4,"expiresAt":"2090-01-15T17:00:00.001Z","name":"Name","nameKey":"NameKey","billingEmail":"BillingEmail","metadata":{"$a.b":1},"sponsorId":"SponsorID","freeSince":"2090-01-15T23:00:00.001Z","handovers":12,"epoch":"Epoch","disabled":true,"deleted":true,"createdAt":"2090-01-16T04:00:00.001Z","lastEvent":"LastEvent"}');
INSERT INTO tollgate.trials VALUES ('ID', 4, 3788182800001, '{"_id":"ID","revision":4,"expiresAt":"2090-01-15T17:00:00.001Z","since":"2090-01-15T18:00:00.001Z","usage":{"period":"Period","used":{"Meter":12},"offQuota":{"Meter":16},"billed":{"Meter":20},"reached":{"Meter":24}}}');
INSERT INTO tollgate.usage VALUES ('ID', 4, 3788182800001, '{"_id":"ID","revision":4,"expiresAt":"2090-01-15T17:00:00.001Z","periods":[{"period":"Period","used":{"Meter":12},"offQuota":{"Meter":16},"billed":{"Meter":20},"reached":{"Meter":24}}],"recent":[{"key":"Key","content":"Content","until":29,"by":"By","charge":{"meter":"Meter","amount":36,"period":"Period","service":"Service","credential":"Credential","budgeted":true,"date":"Date","draws":[{"creditId":"CreditID","amount":45}],"overage":46,"billId":"BillID"},"earlier":{"meter":"Meter","amount":52,"period":"Period","service":"Service","credential":"Credential","budgeted":true,"date":"Date","draws":[{"creditId":"CreditID","amount":61}],"overage":62,"billId":"BillID"},"hold":{"id":"ID","meter":"Meter","amount":69,"period":"Period","service":"Service","credential":"Credential","budgeted":true,"limit":74,"until":"2090-01-18T15:00:00.001Z","settleBy":"2090-01-18T16:00:00.001Z"}}],"day":{"date":"Date","tallies":[{"meter":"Meter","credential":"Credential","amount":83,"date":"Date"}],"revision":85},"credits":[{"id":"ID","meter":"Meter","amount":90,"left":91,"expiresAt":"2090-01-19T08:00:00.001Z","keepUntil":"2090-01-19T09:00:00.001Z"}],"holds":[{"id":"ID","meter":"Meter","amount":99,"period":"Period","service":"Service","credential":"Credential","budgeted":true,"limit":104,"until":"2090-01-19T21:00:00.001Z","settleBy":"2090-01-19T22:00:00.001Z"}],"caps":{"Meter":110},"bills":[{"id":"ID","customerId":"CustomerID","stripeMeter":"StripeMeter","meter":"Meter","period":"Period","amount":118,"at":"2090-01-20T11:00:00.001Z","closedAt":"2090-01-20T12:00:00.001Z","earlier":121,"sent":true}],"news":[{"id":"ID","at":"2090-01-20T18:00:00.001Z","meter":"Meter","amount":128,"percent":129,"limit":130,"expiresAt":"2090-01-20T23:00:00.001Z"}],"Periods":true}');
INSERT INTO tollgate.usage_months VALUES ('ID', 4, 3788182800001, '{"_id":"ID","revision":4,"expiresAt":"2090-01-15T17:00:00.001Z","accountId":"AccountID","days":[{"date":"Date","tallies":[{"meter":"Meter","credential":"Credential","amount":14,"date":"Date"}],"revision":16}]}');
INSERT INTO tollgate.usage_receipts VALUES ('ID', 4, 3788182800001, '{"_id":"ID","revision":4,"expiresAt":"2090-01-15T17:00:00.001Z","content":"Content","by":"By","charge":{"meter":"Meter","amount":13,"period":"Period","service":"Service","credential":"Credential","budgeted":true,"date":"Date","draws":[{"creditId":"CreditID","amount":22}],"overage":23,"billId":"BillID"},"earlier":{"meter":"Meter","amount":29,"period":"Period","service":"Service","credential":"Credential","budgeted":true,"date":"Date","draws":[{"creditId":"CreditID","amount":38}],"overage":39,"billId":"BillID"},"hold":{"id":"ID","meter":"Meter","amount":46,"period":"Period","service":"Service","credential":"Credential","budgeted":true,"limit":51,"until":"2090-01-17T16:00:00.001Z","settleBy":"2090-01-17T17:00:00.001Z"}}');
INSERT INTO tollgate.users VALUES ('ID', 4, 3788182800001, '{"_id":"ID","revision":4,"expiresAt":"2090-01-15T17:00:00.001Z","email":"Email","emailKey":"EmailKey","emailVerified":true,"emailSetByAdmin":true,"name":"Name","role":"Role","locale":"Locale","passwordHash":"PasswordHash","methods":["Methods"],"credentialVersion":16,"disabled":true,"deleted":true,"createdAt":"2090-01-16T07:00:00.001Z","freeSince":"2090-01-16T08:00:00.001Z","metadata":{"$a.b":1},"terms":{"url":"URL","privacyUrl":"PrivacyURL","acceptedAt":"2090-01-16T14:00:00.001Z"},"Methods":true,"imported":{"email":"Email","name":"Name","role":"Role","createdAt":"CreatedAt","password":"Password","totp":"TOTP","metadata":"Metadata","customer":"Customer","grant":"Grant","methods":["Methods"],"emailVerified":true,"disabled":true,"credentialVersion":43,"used":{"Meter":47},"usedIn":"UsedIn","usedBilled":true},"lastEvent":"LastEvent"}');
INSERT INTO tollgate.webhook_deliveries VALUES ('ID', 4, 3788182800001, '{"_id":"ID","revision":4,"expiresAt":"2090-01-15T17:00:00.001Z","endpointId":"EndpointID","messageId":"MessageID","type":"Type","accountId":"AccountID","body":"Cw==","forget":true,"state":"State","attempts":14,"failures":15,"lastStatus":16,"lastError":"LastError","lastAttemptAt":"2090-01-16T06:00:00.001Z","nextAttemptAt":"2090-01-16T07:00:00.001Z","createdAt":"2090-01-16T08:00:00.001Z"}');
INSERT INTO tollgate.webhook_endpoints VALUES ('ID', 4, 3788182800001, '{"_id":"ID","revision":4,"expiresAt":"2090-01-15T17:00:00.001Z","added":[{"id":"ID","sealed":"Cg==","events":["Events"],"createdAt":"2090-01-16T01:00:00.001Z"}],"disabled":[{"id":"ID","at":"2090-01-16T05:00:00.001Z","gone":true}]}');
ALTER TABLE ONLY tollgate.account_choices
    ADD CONSTRAINT account_choices_pkey PRIMARY KEY (id);
ALTER TABLE ONLY tollgate.account_links
    ADD CONSTRAINT account_links_pkey PRIMARY KEY (id);
ALTER TABLE ONLY tollgate.api_keys
    ADD CONSTRAINT api_keys_pkey PRIMARY KEY (id);
ALTER TABLE ONLY tollgate.audit
    ADD CONSTRAINT audit_pkey PRIMARY KEY (id);
ALTER TABLE ONLY tollgate.authenticators
    ADD CONSTRAINT authenticators_pkey PRIMARY KEY (id);
ALTER TABLE ONLY tollgate.billing_status
    ADD CONSTRAINT billing_status_pkey PRIMARY KEY (id);
ALTER TABLE ONLY tollgate.browser_steps
    ADD CONSTRAINT browser_steps_pkey PRIMARY KEY (id);
ALTER TABLE ONLY tollgate.cache_fence
    ADD CONSTRAINT cache_fence_pkey PRIMARY KEY (id);
ALTER TABLE ONLY tollgate.catalogue
    ADD CONSTRAINT catalogue_pkey PRIMARY KEY (id);
ALTER TABLE ONLY tollgate.checkout_trials
    ADD CONSTRAINT checkout_trials_pkey PRIMARY KEY (id);
ALTER TABLE ONLY tollgate.clients
    ADD CONSTRAINT clients_pkey PRIMARY KEY (id);
ALTER TABLE ONLY tollgate.configured_clients
    ADD CONSTRAINT configured_clients_pkey PRIMARY KEY (id);
ALTER TABLE ONLY tollgate.consents
    ADD CONSTRAINT consents_pkey PRIMARY KEY (id);
ALTER TABLE ONLY tollgate.deleted_clients
    ADD CONSTRAINT deleted_clients_pkey PRIMARY KEY (id);
ALTER TABLE ONLY tollgate.deleted_users
    ADD CONSTRAINT deleted_users_pkey PRIMARY KEY (id);
ALTER TABLE ONLY tollgate.device_requests
    ADD CONSTRAINT device_requests_pkey PRIMARY KEY (id);
ALTER TABLE ONLY tollgate.federation_tickets
    ADD CONSTRAINT federation_tickets_pkey PRIMARY KEY (id);
ALTER TABLE ONLY tollgate.format
    ADD CONSTRAINT format_pkey PRIMARY KEY (id);
ALTER TABLE ONLY tollgate.grants
    ADD CONSTRAINT grants_pkey PRIMARY KEY (id);
ALTER TABLE ONLY tollgate.identities
    ADD CONSTRAINT identities_pkey PRIMARY KEY (id);
ALTER TABLE ONLY tollgate.jobs
    ADD CONSTRAINT jobs_pkey PRIMARY KEY (id);
ALTER TABLE ONLY tollgate.key_rings
    ADD CONSTRAINT key_rings_pkey PRIMARY KEY (id);
ALTER TABLE ONLY tollgate.locks
    ADD CONSTRAINT locks_pkey PRIMARY KEY (id);
ALTER TABLE ONLY tollgate.logout_watches
    ADD CONSTRAINT logout_watches_pkey PRIMARY KEY (id);
ALTER TABLE ONLY tollgate.passkeys
    ADD CONSTRAINT passkeys_pkey PRIMARY KEY (id);
ALTER TABLE ONLY tollgate.past_catalogues
    ADD CONSTRAINT past_catalogues_pkey PRIMARY KEY (id);
ALTER TABLE ONLY tollgate.purchases
    ADD CONSTRAINT purchases_pkey PRIMARY KEY (id);
ALTER TABLE ONLY tollgate.pushed_requests
    ADD CONSTRAINT pushed_requests_pkey PRIMARY KEY (id);
ALTER TABLE ONLY tollgate.revoked_tokens
    ADD CONSTRAINT revoked_tokens_pkey PRIMARY KEY (id);
ALTER TABLE ONLY tollgate.secrets
    ADD CONSTRAINT secrets_pkey PRIMARY KEY (id);
ALTER TABLE ONLY tollgate.sessions
    ADD CONSTRAINT sessions_pkey PRIMARY KEY (id);
ALTER TABLE ONLY tollgate.sign_ups
    ADD CONSTRAINT sign_ups_pkey PRIMARY KEY (id);
ALTER TABLE ONLY tollgate.spent_values
    ADD CONSTRAINT spent_values_pkey PRIMARY KEY (id);
ALTER TABLE ONLY tollgate.subscribers
    ADD CONSTRAINT subscribers_pkey PRIMARY KEY (id);
ALTER TABLE ONLY tollgate.team_invitations
    ADD CONSTRAINT team_invitations_pkey PRIMARY KEY (id);
ALTER TABLE ONLY tollgate.team_members
    ADD CONSTRAINT team_members_pkey PRIMARY KEY (id);
ALTER TABLE ONLY tollgate.teams
    ADD CONSTRAINT teams_pkey PRIMARY KEY (id);
ALTER TABLE ONLY tollgate.trials
    ADD CONSTRAINT trials_pkey PRIMARY KEY (id);
ALTER TABLE ONLY tollgate.usage_months
    ADD CONSTRAINT usage_months_pkey PRIMARY KEY (id);
ALTER TABLE ONLY tollgate.usage
    ADD CONSTRAINT usage_pkey PRIMARY KEY (id);
ALTER TABLE ONLY tollgate.usage_receipts
    ADD CONSTRAINT usage_receipts_pkey PRIMARY KEY (id);
ALTER TABLE ONLY tollgate.users
    ADD CONSTRAINT users_pkey PRIMARY KEY (id);
ALTER TABLE ONLY tollgate.webhook_deliveries
    ADD CONSTRAINT webhook_deliveries_pkey PRIMARY KEY (id);
ALTER TABLE ONLY tollgate.webhook_endpoints
    ADD CONSTRAINT webhook_endpoints_pkey PRIMARY KEY (id);
CREATE INDEX "account_choices.userId" ON tollgate.account_choices USING btree ("left"((doc ->> 'userId'::text), 513) COLLATE "C", id);
CREATE INDEX "account_choices:expiry" ON tollgate.account_choices USING btree (expires_at) WHERE (expires_at IS NOT NULL);
CREATE INDEX "account_links.userId_purpose" ON tollgate.account_links USING btree ("left"((doc ->> 'userId'::text), 513) COLLATE "C", "left"((doc ->> 'purpose'::text), 513) COLLATE "C", id);
CREATE INDEX "account_links:expiry" ON tollgate.account_links USING btree (expires_at) WHERE (expires_at IS NOT NULL);
CREATE INDEX "api_keys.accountId" ON tollgate.api_keys USING btree ("left"((doc ->> 'accountId'::text), 513) COLLATE "C", id);
CREATE INDEX "api_keys:expiry" ON tollgate.api_keys USING btree (expires_at) WHERE (expires_at IS NOT NULL);
CREATE INDEX "audit.actor_at" ON tollgate.audit USING btree ("left"((doc ->> 'actor'::text), 513) COLLATE "C", tollgate.unix_milli((doc ->> 'at'::text)), id);
CREATE INDEX "audit.at" ON tollgate.audit USING btree (tollgate.unix_milli((doc ->> 'at'::text)), id);
CREATE INDEX "audit.type_at" ON tollgate.audit USING btree ("left"((doc ->> 'type'::text), 513) COLLATE "C", tollgate.unix_milli((doc ->> 'at'::text)), id);
CREATE INDEX "audit.type_reason_at" ON tollgate.audit USING btree ("left"((doc ->> 'type'::text), 513) COLLATE "C", "left"((doc ->> 'reason'::text), 513) COLLATE "C", tollgate.unix_milli((doc ->> 'at'::text)), id);
CREATE INDEX "audit.userId_at" ON tollgate.audit USING btree ("left"((doc ->> 'userId'::text), 513) COLLATE "C", tollgate.unix_milli((doc ->> 'at'::text)), id);
CREATE INDEX "audit:expiry" ON tollgate.audit USING btree (expires_at) WHERE (expires_at IS NOT NULL);
CREATE INDEX "authenticators:expiry" ON tollgate.authenticators USING btree (expires_at) WHERE (expires_at IS NOT NULL);
CREATE INDEX "billing_status:expiry" ON tollgate.billing_status USING btree (expires_at) WHERE (expires_at IS NOT NULL);
CREATE INDEX "browser_steps:expiry" ON tollgate.browser_steps USING btree (expires_at) WHERE (expires_at IS NOT NULL);
CREATE INDEX "cache_fence:expiry" ON tollgate.cache_fence USING btree (expires_at) WHERE (expires_at IS NOT NULL);
CREATE INDEX "catalogue:expiry" ON tollgate.catalogue USING btree (expires_at) WHERE (expires_at IS NOT NULL);
CREATE INDEX "checkout_trials:expiry" ON tollgate.checkout_trials USING btree (expires_at) WHERE (expires_at IS NOT NULL);
CREATE INDEX "clients.ownerId" ON tollgate.clients USING btree ("left"((doc ->> 'ownerId'::text), 513) COLLATE "C", id);
CREATE INDEX "clients:expiry" ON tollgate.clients USING btree (expires_at) WHERE (expires_at IS NOT NULL);
CREATE INDEX "configured_clients:expiry" ON tollgate.configured_clients USING btree (expires_at) WHERE (expires_at IS NOT NULL);
CREATE INDEX "consents.userId" ON tollgate.consents USING btree ("left"((doc ->> 'userId'::text), 513) COLLATE "C", id);
CREATE INDEX "consents:expiry" ON tollgate.consents USING btree (expires_at) WHERE (expires_at IS NOT NULL);
CREATE INDEX "deleted_clients:expiry" ON tollgate.deleted_clients USING btree (expires_at) WHERE (expires_at IS NOT NULL);
CREATE INDEX "deleted_users:expiry" ON tollgate.deleted_users USING btree (expires_at) WHERE (expires_at IS NOT NULL);
CREATE INDEX "device_requests:expiry" ON tollgate.device_requests USING btree (expires_at) WHERE (expires_at IS NOT NULL);
CREATE INDEX "federation_tickets:expiry" ON tollgate.federation_tickets USING btree (expires_at) WHERE (expires_at IS NOT NULL);
CREATE INDEX "format:expiry" ON tollgate.format USING btree (expires_at) WHERE (expires_at IS NOT NULL);
CREATE INDEX "grants.sessionId_clientId" ON tollgate.grants USING btree ("left"((doc ->> 'sessionId'::text), 513) COLLATE "C", "left"((doc ->> 'clientId'::text), 513) COLLATE "C", id);
CREATE INDEX "grants.userId_clientId" ON tollgate.grants USING btree ("left"((doc ->> 'userId'::text), 513) COLLATE "C", "left"((doc ->> 'clientId'::text), 513) COLLATE "C", id);
CREATE INDEX "grants:expiry" ON tollgate.grants USING btree (expires_at) WHERE (expires_at IS NOT NULL);
CREATE INDEX "identities.userId" ON tollgate.identities USING btree ("left"((doc ->> 'userId'::text), 513) COLLATE "C", id);
CREATE INDEX "identities:expiry" ON tollgate.identities USING btree (expires_at) WHERE (expires_at IS NOT NULL);
CREATE INDEX "jobs.kind_runAt" ON tollgate.jobs USING btree ("left"((doc ->> 'kind'::text), 513) COLLATE "C", tollgate.unix_milli((doc ->> 'runAt'::text)), id);
CREATE INDEX "jobs.kind_state" ON tollgate.jobs USING btree ("left"((doc ->> 'kind'::text), 513) COLLATE "C", "left"((doc ->> 'state'::text), 513) COLLATE "C", id);
CREATE INDEX "jobs:expiry" ON tollgate.jobs USING btree (expires_at) WHERE (expires_at IS NOT NULL);
CREATE INDEX "key_rings:expiry" ON tollgate.key_rings USING btree (expires_at) WHERE (expires_at IS NOT NULL);
CREATE INDEX "locks:expiry" ON tollgate.locks USING btree (expires_at) WHERE (expires_at IS NOT NULL);
CREATE INDEX "logout_watches.checkAt" ON tollgate.logout_watches USING btree (tollgate.unix_milli((doc ->> 'checkAt'::text)), id);
CREATE INDEX "logout_watches.sessionId" ON tollgate.logout_watches USING btree ("left"((doc ->> 'sessionId'::text), 513) COLLATE "C", id);
CREATE INDEX "logout_watches:expiry" ON tollgate.logout_watches USING btree (expires_at) WHERE (expires_at IS NOT NULL);
CREATE INDEX "passkeys.userId_createdAt" ON tollgate.passkeys USING btree ("left"((doc ->> 'userId'::text), 513) COLLATE "C", tollgate.unix_milli((doc ->> 'createdAt'::text)), id);
CREATE INDEX "passkeys:expiry" ON tollgate.passkeys USING btree (expires_at) WHERE (expires_at IS NOT NULL);
CREATE INDEX "past_catalogues:expiry" ON tollgate.past_catalogues USING btree (expires_at) WHERE (expires_at IS NOT NULL);
CREATE INDEX "purchases.paymentId" ON tollgate.purchases USING btree ("left"((doc ->> 'paymentId'::text), 513) COLLATE "C", id);
CREATE INDEX "purchases.state_accountId" ON tollgate.purchases USING btree ("left"((doc ->> 'state'::text), 513) COLLATE "C", "left"((doc ->> 'accountId'::text), 513) COLLATE "C", id);
CREATE INDEX "purchases:expiry" ON tollgate.purchases USING btree (expires_at) WHERE (expires_at IS NOT NULL);
CREATE INDEX "pushed_requests:expiry" ON tollgate.pushed_requests USING btree (expires_at) WHERE (expires_at IS NOT NULL);
CREATE INDEX "revoked_tokens:expiry" ON tollgate.revoked_tokens USING btree (expires_at) WHERE (expires_at IS NOT NULL);
CREATE INDEX "secrets:expiry" ON tollgate.secrets USING btree (expires_at) WHERE (expires_at IS NOT NULL);
CREATE INDEX "sessions.state" ON tollgate.sessions USING btree ("left"((doc ->> 'state'::text), 513) COLLATE "C", id);
CREATE INDEX "sessions.userId_createdAt" ON tollgate.sessions USING btree ("left"((doc ->> 'userId'::text), 513) COLLATE "C", tollgate.unix_milli((doc ->> 'createdAt'::text)), id);
CREATE INDEX "sessions:expiry" ON tollgate.sessions USING btree (expires_at) WHERE (expires_at IS NOT NULL);
CREATE INDEX "sign_ups.browser" ON tollgate.sign_ups USING btree ("left"((doc ->> 'browser'::text), 513) COLLATE "C", id);
CREATE INDEX "sign_ups.email_createdAt" ON tollgate.sign_ups USING btree ("left"((doc ->> 'email'::text), 513) COLLATE "C", tollgate.unix_milli((doc ->> 'createdAt'::text)), id);
CREATE INDEX "sign_ups:expiry" ON tollgate.sign_ups USING btree (expires_at) WHERE (expires_at IS NOT NULL);
CREATE INDEX "spent_values:expiry" ON tollgate.spent_values USING btree (expires_at) WHERE (expires_at IS NOT NULL);
CREATE UNIQUE INDEX "subscribers.customerKey" ON tollgate.subscribers USING btree ("left"((doc ->> 'customerKey'::text), 513) COLLATE "C");
CREATE INDEX "subscribers.plan" ON tollgate.subscribers USING btree ("left"((doc ->> 'plan'::text), 513) COLLATE "C", id);
CREATE INDEX "subscribers.reviewAt" ON tollgate.subscribers USING btree (tollgate.unix_milli((doc ->> 'reviewAt'::text)), id);
CREATE INDEX "subscribers.unknownPrice" ON tollgate.subscribers USING btree ("left"((doc ->> 'unknownPrice'::text), 513) COLLATE "C", id);
CREATE INDEX "subscribers:expiry" ON tollgate.subscribers USING btree (expires_at) WHERE (expires_at IS NOT NULL);
CREATE INDEX "team_invitations.teamId_emailKey" ON tollgate.team_invitations USING btree ("left"((doc ->> 'teamId'::text), 513) COLLATE "C", "left"((doc ->> 'emailKey'::text), 513) COLLATE "C", id);
CREATE INDEX "team_invitations:expiry" ON tollgate.team_invitations USING btree (expires_at) WHERE (expires_at IS NOT NULL);
CREATE INDEX "team_members.teamId_joinedAt" ON tollgate.team_members USING btree ("left"((doc ->> 'teamId'::text), 513) COLLATE "C", tollgate.unix_milli((doc ->> 'joinedAt'::text)), id);
CREATE INDEX "team_members.teamId_role_joinedAt" ON tollgate.team_members USING btree ("left"((doc ->> 'teamId'::text), 513) COLLATE "C", "left"((doc ->> 'role'::text), 513) COLLATE "C", tollgate.unix_milli((doc ->> 'joinedAt'::text)), id);
CREATE INDEX "team_members.userId_joinedAt" ON tollgate.team_members USING btree ("left"((doc ->> 'userId'::text), 513) COLLATE "C", tollgate.unix_milli((doc ->> 'joinedAt'::text)), id);
CREATE INDEX "team_members:expiry" ON tollgate.team_members USING btree (expires_at) WHERE (expires_at IS NOT NULL);
CREATE INDEX "teams.nameKey" ON tollgate.teams USING btree ("left"((doc ->> 'nameKey'::text), 513) COLLATE "C", id);
CREATE INDEX "teams.sponsorId" ON tollgate.teams USING btree ("left"((doc ->> 'sponsorId'::text), 513) COLLATE "C", id);
CREATE INDEX "teams:expiry" ON tollgate.teams USING btree (expires_at) WHERE (expires_at IS NOT NULL);
CREATE INDEX "trials:expiry" ON tollgate.trials USING btree (expires_at) WHERE (expires_at IS NOT NULL);
CREATE INDEX "usage:expiry" ON tollgate.usage USING btree (expires_at) WHERE (expires_at IS NOT NULL);
CREATE INDEX "usage_months.accountId" ON tollgate.usage_months USING btree ("left"((doc ->> 'accountId'::text), 513) COLLATE "C", id);
CREATE INDEX "usage_months:expiry" ON tollgate.usage_months USING btree (expires_at) WHERE (expires_at IS NOT NULL);
CREATE INDEX "usage_receipts:expiry" ON tollgate.usage_receipts USING btree (expires_at) WHERE (expires_at IS NOT NULL);
CREATE UNIQUE INDEX "users.emailKey" ON tollgate.users USING btree ("left"((doc ->> 'emailKey'::text), 513) COLLATE "C");
CREATE INDEX "users.name" ON tollgate.users USING btree ("left"((doc ->> 'name'::text), 513) COLLATE "C", id);
CREATE INDEX "users.role" ON tollgate.users USING btree ("left"((doc ->> 'role'::text), 513) COLLATE "C", id);
CREATE INDEX "users:expiry" ON tollgate.users USING btree (expires_at) WHERE (expires_at IS NOT NULL);
CREATE INDEX "webhook_deliveries.accountId_createdAt" ON tollgate.webhook_deliveries USING btree ("left"((doc ->> 'accountId'::text), 513) COLLATE "C", tollgate.unix_milli((doc ->> 'createdAt'::text)), id);
CREATE INDEX "webhook_deliveries.createdAt" ON tollgate.webhook_deliveries USING btree (tollgate.unix_milli((doc ->> 'createdAt'::text)), id);
CREATE INDEX "webhook_deliveries.endpointId_createdAt" ON tollgate.webhook_deliveries USING btree ("left"((doc ->> 'endpointId'::text), 513) COLLATE "C", tollgate.unix_milli((doc ->> 'createdAt'::text)), id);
CREATE INDEX "webhook_deliveries.endpointId_state_createdAt" ON tollgate.webhook_deliveries USING btree ("left"((doc ->> 'endpointId'::text), 513) COLLATE "C", "left"((doc ->> 'state'::text), 513) COLLATE "C", tollgate.unix_milli((doc ->> 'createdAt'::text)), id);
CREATE INDEX "webhook_deliveries.state_createdAt" ON tollgate.webhook_deliveries USING btree ("left"((doc ->> 'state'::text), 513) COLLATE "C", tollgate.unix_milli((doc ->> 'createdAt'::text)), id);
CREATE INDEX "webhook_deliveries:expiry" ON tollgate.webhook_deliveries USING btree (expires_at) WHERE (expires_at IS NOT NULL);
CREATE INDEX "webhook_endpoints:expiry" ON tollgate.webhook_endpoints USING btree (expires_at) WHERE (expires_at IS NOT NULL);
