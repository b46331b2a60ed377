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
INSERT INTO tollgate.account_choices VALUES ('dashboard 01a2a970-51a1-7d74-b7b7-0f5c9ae0a385', 1534888316283583, NULL, '{"_id":"dashboard 01a2a970-51a1-7d74-b7b7-0f5c9ae0a385","revision":1534888316283583,"userId":"01a2a970-51a1-7d74-b7b7-0f5c9ae0a385","clientId":"dashboard","teamId":"team_01a2a970-53d6-74fd-a8ea-a743e5cb5251"}');
INSERT INTO tollgate.account_links VALUES ('6-KwNeRl6CQE7iX-ILFOhe1Zrjce4AkS02BzIn4-V48', 2690266207048262, 3788166600000, '{"_id":"6-KwNeRl6CQE7iX-ILFOhe1Zrjce4AkS02BzIn4-V48","revision":2690266207048262,"expiresAt":"2090-01-15T12:30:00Z","purpose":"reset_password","userId":"01a2a970-5d78-7bb7-a7cc-e569d84163e2","email":"forgetful@example.com","credentialVersion":0}');
INSERT INTO tollgate.api_keys VALUES ('key_9zAvdqhkPh28', 1578367503936402, NULL, '{"_id":"key_9zAvdqhkPh28","revision":1578367503936402,"accountId":"team_01a2a970-53d6-74fd-a8ea-a743e5cb5251","name":"Production","scopes":["subscription"],"secrets":[{"hash":"+v7CyRxQufsVR1fMUjHpzT66K041LydeEEgrG67kLdU=","createdAt":"2090-01-15T12:00:00Z","madeBy":"01a2a970-51a1-7d74-b7b7-0f5c9ae0a385"}],"hint":"tg_9zAv…TnWZ","createdAt":"2090-01-15T12:00:00Z"}');
INSERT INTO tollgate.api_keys VALUES ('key_ssovh1USIQv0', 4122788150629801, NULL, '{"_id":"key_ssovh1USIQv0","revision":4122788150629801,"accountId":"01a2a970-4427-75a4-b9f4-e38883d6e3d5","name":"Production","scopes":["subscription"],"quota":{"batch":500},"secrets":[{"hash":"amUdt0wxol0yqlhjIdFSj3puXAjfNoymtF8m6ED+L4w=","createdAt":"2090-01-15T12:00:00Z"}],"hint":"tg_ssov…QzBN","createdAt":"2090-01-15T12:00:00Z"}');
INSERT INTO tollgate.audit VALUES ('01a2a970-5409-729b-9c3a-41079812cec4', 623845774731863, 3795940800000, '{"_id":"01a2a970-5409-729b-9c3a-41079812cec4","revision":623845774731863,"expiresAt":"2090-04-15T12:00:00Z","at":"2090-01-15T12:00:00Z","type":"api_key.created","actor":"user:01a2a970-51a1-7d74-b7b7-0f5c9ae0a385","userId":"team_01a2a970-53d6-74fd-a8ea-a743e5cb5251","clientId":"key_9zAvdqhkPh28","reason":"","detail":"Production","ip":"127.0.0.1"}');
INSERT INTO tollgate.audit VALUES ('01a2a970-43c2-791b-989a-b72a1c1a179c', 2615945493895999, 3795940800000, '{"_id":"01a2a970-43c2-791b-989a-b72a1c1a179c","revision":2615945493895999,"expiresAt":"2090-04-15T12:00:00Z","at":"2090-01-15T12:00:00Z","type":"plans.saved","actor":"client:operator","userId":"","reason":"","detail":"version 1","ip":"127.0.0.1"}');
INSERT INTO tollgate.audit VALUES ('01a2a970-4415-76ca-989f-16a338a6e173', 3739279700892030, 3795940800000, '{"_id":"01a2a970-4415-76ca-989f-16a338a6e173","revision":3739279700892030,"expiresAt":"2090-04-15T12:00:00Z","at":"2090-01-15T12:00:00Z","type":"plans.saved","actor":"client:operator","userId":"","reason":"","detail":"version 2","ip":"127.0.0.1"}');
INSERT INTO tollgate.audit VALUES ('01a2a970-4529-7322-a055-afd938f86dfb', 1177163179121498, 3795940800000, '{"_id":"01a2a970-4529-7322-a055-afd938f86dfb","revision":1177163179121498,"expiresAt":"2090-04-15T12:00:00Z","at":"2090-01-15T12:00:00Z","type":"user.created","actor":"client:operator","userId":"01a2a970-4427-75a4-b9f4-e38883d6e3d5","reason":"","detail":"user cus_M4V5XMF3G4M72FK6","ip":"127.0.0.1"}');
INSERT INTO tollgate.audit VALUES ('01a2a970-4592-7afa-bc26-5370ec2d5e2d', 1287447154303914, 3795940800000, '{"_id":"01a2a970-4592-7afa-bc26-5370ec2d5e2d","revision":1287447154303914,"expiresAt":"2090-04-15T12:00:00Z","at":"2090-01-15T12:00:00Z","type":"billing.plan_changed","actor":"system","userId":"01a2a970-4427-75a4-b9f4-e38883d6e3d5","reason":"","detail":"from the default plan to pro","ip":"127.0.0.1"}');
INSERT INTO tollgate.audit VALUES ('01a2a970-46af-718b-837d-cb84f83b7426', 718250364707287, 3795940800000, '{"_id":"01a2a970-46af-718b-837d-cb84f83b7426","revision":718250364707287,"expiresAt":"2090-04-15T12:00:00Z","at":"2090-01-15T12:00:00Z","type":"user.created","actor":"client:operator","userId":"01a2a970-4610-77c0-9a6b-a106fb537fff","reason":"","detail":"user","ip":"127.0.0.1"}');
INSERT INTO tollgate.audit VALUES ('01a2a970-46f4-73f2-b16b-a162b9ba0703', 3341540464074677, 3795940800000, '{"_id":"01a2a970-46f4-73f2-b16b-a162b9ba0703","revision":3341540464074677,"expiresAt":"2090-04-15T12:00:00Z","at":"2090-01-15T12:00:00Z","type":"billing.credits_added","actor":"client:operator","userId":"01a2a970-4610-77c0-9a6b-a106fb537fff","reason":"","detail":"5 batch","ip":"127.0.0.1"}');
INSERT INTO tollgate.audit VALUES ('01a2a970-475b-7383-a697-cd0aadc88d1a', 122332753693541, 3795940800000, '{"_id":"01a2a970-475b-7383-a697-cd0aadc88d1a","revision":122332753693541,"expiresAt":"2090-04-15T12:00:00Z","at":"2090-01-15T12:00:00Z","type":"api_key.created","actor":"client:operator","userId":"01a2a970-4427-75a4-b9f4-e38883d6e3d5","clientId":"key_ssovh1USIQv0","reason":"","detail":"Production","ip":"127.0.0.1"}');
INSERT INTO tollgate.audit VALUES ('01a2a970-4880-7746-8e95-67a86835bcbb', 2202710753683117, 3795940800000, '{"_id":"01a2a970-4880-7746-8e95-67a86835bcbb","revision":2202710753683117,"expiresAt":"2090-04-15T12:00:00Z","at":"2090-01-15T12:00:00Z","type":"user.created","actor":"client:operator","userId":"01a2a970-4800-7b08-b8d1-28687da2631c","reason":"","detail":"user","ip":"127.0.0.1"}');
INSERT INTO tollgate.audit VALUES ('01a2a970-48bd-768d-ae8e-4f244a0cdafe', 1145644393978905, 3795940800000, '{"_id":"01a2a970-48bd-768d-ae8e-4f244a0cdafe","revision":1145644393978905,"expiresAt":"2090-04-15T12:00:00Z","at":"2090-01-15T12:00:00Z","type":"billing.plan_granted","actor":"client:operator","userId":"01a2a970-4800-7b08-b8d1-28687da2631c","reason":"","detail":"pro until 2091-01-15T12:00:00Z","ip":"127.0.0.1"}');
INSERT INTO tollgate.audit VALUES ('01a2a970-4963-7148-acb0-e1ce279c6e54', 2543385420429414, 3795940800000, '{"_id":"01a2a970-4963-7148-acb0-e1ce279c6e54","revision":2543385420429414,"expiresAt":"2090-04-15T12:00:00Z","at":"2090-01-15T12:00:00Z","type":"session.started","actor":"user:01a2a970-4800-7b08-b8d1-28687da2631c","userId":"01a2a970-4800-7b08-b8d1-28687da2631c","sessionId":"01a2a970-495c-7f07-8a5f-64e50e337e3c","reason":"","detail":"pwd","ip":"127.0.0.1"}');
INSERT INTO tollgate.audit VALUES ('01a2a970-4991-7220-957d-b667e9d133e6', 4461209879796207, 3795940800000, '{"_id":"01a2a970-4991-7220-957d-b667e9d133e6","revision":4461209879796207,"expiresAt":"2090-04-15T12:00:00Z","at":"2090-01-15T12:00:00Z","type":"totp.enabled","actor":"user:01a2a970-4800-7b08-b8d1-28687da2631c","userId":"01a2a970-4800-7b08-b8d1-28687da2631c","reason":"","ip":"127.0.0.1"}');
INSERT INTO tollgate.audit VALUES ('01a2a970-4a58-7026-82a4-ab251ff6a30b', 3112538986905293, 3795940800000, '{"_id":"01a2a970-4a58-7026-82a4-ab251ff6a30b","revision":3112538986905293,"expiresAt":"2090-04-15T12:00:00Z","at":"2090-01-15T12:00:00Z","type":"user.signed_up","actor":"user:01a2a970-4a3d-73be-a285-ce350cea2f8a","userId":"01a2a970-4a3d-73be-a285-ce350cea2f8a","reason":"","detail":"google","ip":"127.0.0.1"}');
INSERT INTO tollgate.audit VALUES ('01a2a970-4a64-76d3-8860-639ab8676d4b', 1762360112375838, 3795940800000, '{"_id":"01a2a970-4a64-76d3-8860-639ab8676d4b","revision":1762360112375838,"expiresAt":"2090-04-15T12:00:00Z","at":"2090-01-15T12:00:00Z","type":"session.started","actor":"user:01a2a970-4a3d-73be-a285-ce350cea2f8a","userId":"01a2a970-4a3d-73be-a285-ce350cea2f8a","sessionId":"01a2a970-4a5c-791d-ab3f-752ff0ba0a0c","reason":"","detail":"fed","ip":"127.0.0.1"}');
INSERT INTO tollgate.audit VALUES ('01a2a970-4afc-76a1-b395-7aa883a8bcc4', 188633506238176, 3795940800000, '{"_id":"01a2a970-4afc-76a1-b395-7aa883a8bcc4","revision":188633506238176,"expiresAt":"2090-04-15T12:00:00Z","at":"2090-01-15T12:00:00Z","type":"session.started","actor":"user:01a2a970-4427-75a4-b9f4-e38883d6e3d5","userId":"01a2a970-4427-75a4-b9f4-e38883d6e3d5","sessionId":"01a2a970-4af9-702d-baab-d7f4f452d97a","reason":"","detail":"pwd","ip":"127.0.0.1"}');
INSERT INTO tollgate.audit VALUES ('01a2a970-4b7c-76ec-ab82-630972220040', 1743789299310960, 3795940800000, '{"_id":"01a2a970-4b7c-76ec-ab82-630972220040","revision":1743789299310960,"expiresAt":"2090-04-15T12:00:00Z","at":"2090-01-15T12:00:00Z","type":"consent.given","actor":"user:01a2a970-4427-75a4-b9f4-e38883d6e3d5","userId":"01a2a970-4427-75a4-b9f4-e38883d6e3d5","clientId":"partner","sessionId":"01a2a970-4af9-702d-baab-d7f4f452d97a","reason":"","detail":"openid profile email subscription offline_access","ip":"127.0.0.1"}');
INSERT INTO tollgate.audit VALUES ('01a2a970-4c45-7d43-b1a2-97ab28510499', 2407645590027036, 3795940800000, '{"_id":"01a2a970-4c45-7d43-b1a2-97ab28510499","revision":2407645590027036,"expiresAt":"2090-04-15T12:00:00Z","at":"2090-01-15T12:00:00Z","type":"session.started","actor":"user:01a2a970-4427-75a4-b9f4-e38883d6e3d5","userId":"01a2a970-4427-75a4-b9f4-e38883d6e3d5","sessionId":"01a2a970-4c44-7876-828f-69f2383a49e9","reason":"","detail":"pwd","ip":"127.0.0.1"}');
INSERT INTO tollgate.audit VALUES ('01a2a970-4c50-7572-a557-0c4bc9f18fbf', 536016278680552, 3795940800000, '{"_id":"01a2a970-4c50-7572-a557-0c4bc9f18fbf","revision":536016278680552,"expiresAt":"2090-04-15T12:00:00Z","at":"2090-01-15T12:00:00Z","type":"client.created","actor":"client:operator","userId":"","clientId":"stored","reason":"","detail":"{\"name\":\"Stored App\",\"grants\":[\"client_credentials\"],\"scopes\":[\"read\"],\"audience\":[\"https://api.example.com\"],\"ownKey\":true,\"accessTtl\":\"1h\",\"disabled\":false}","ip":"127.0.0.1"}');
INSERT INTO tollgate.audit VALUES ('01a2a970-4cba-7bbc-8bb1-2cc93dffd372', 717131654198624, 3795940800000, '{"_id":"01a2a970-4cba-7bbc-8bb1-2cc93dffd372","revision":717131654198624,"expiresAt":"2090-04-15T12:00:00Z","at":"2090-01-15T12:00:00Z","type":"client.secret_rotated","actor":"client:operator","userId":"","clientId":"stored","reason":"","detail":"{\"name\":\"Stored App\",\"grants\":[\"client_credentials\"],\"scopes\":[\"read\"],\"audience\":[\"https://api.example.com\"],\"ownKey\":true,\"accessTtl\":\"1h\",\"disabled\":false}","ip":"127.0.0.1"}');
INSERT INTO tollgate.audit VALUES ('01a2a970-4d91-7a30-8a21-0bde892ccf08', 3179494888315693, 3795940800000, '{"_id":"01a2a970-4d91-7a30-8a21-0bde892ccf08","revision":3179494888315693,"expiresAt":"2090-04-15T12:00:00Z","at":"2090-01-15T12:00:00Z","type":"user.created","actor":"client:operator","userId":"01a2a970-4d04-72b9-8ad4-8a5501788057","reason":"","detail":"user","ip":"127.0.0.1"}');
INSERT INTO tollgate.audit VALUES ('01a2a970-4e36-73ab-852c-3208834e334f', 2340827381286459, 3795940800000, '{"_id":"01a2a970-4e36-73ab-852c-3208834e334f","revision":2340827381286459,"expiresAt":"2090-04-15T12:00:00Z","at":"2090-01-15T12:00:00Z","type":"session.started","actor":"user:01a2a970-4427-75a4-b9f4-e38883d6e3d5","userId":"01a2a970-4427-75a4-b9f4-e38883d6e3d5","sessionId":"01a2a970-4e33-7efe-afe0-9e59531c89a5","reason":"","detail":"pwd","ip":"127.0.0.1"}');
INSERT INTO tollgate.audit VALUES ('01a2a970-4e9f-7523-a0cf-2d071670fc6b', 2468649642671221, 3795940800000, '{"_id":"01a2a970-4e9f-7523-a0cf-2d071670fc6b","revision":2468649642671221,"expiresAt":"2090-04-15T12:00:00Z","at":"2090-01-15T12:00:00Z","type":"session.started","actor":"user:01a2a970-4d04-72b9-8ad4-8a5501788057","userId":"01a2a970-4d04-72b9-8ad4-8a5501788057","sessionId":"01a2a970-4e99-74a8-972f-a732c43c30d6","reason":"","detail":"pwd","ip":"127.0.0.1"}');
INSERT INTO tollgate.audit VALUES ('01a2a970-4ee2-7e06-a03f-e8af81e10abc', 2676700418096165, 3795940800000, '{"_id":"01a2a970-4ee2-7e06-a03f-e8af81e10abc","revision":2676700418096165,"expiresAt":"2090-04-15T12:00:00Z","at":"2090-01-15T12:00:00Z","type":"token.revoked","actor":"client:stored","userId":"","clientId":"stored","reason":"manual","detail":"token b8726998","ip":"127.0.0.1"}');
INSERT INTO tollgate.audit VALUES ('01a2a970-4f23-7cc1-bccc-ff76b5a460bd', 1226993236031797, 3795940800000, '{"_id":"01a2a970-4f23-7cc1-bccc-ff76b5a460bd","revision":1226993236031797,"expiresAt":"2090-04-15T12:00:00Z","at":"2090-01-15T12:00:00Z","type":"grant.revoked","actor":"client:dashboard","userId":"01a2a970-4427-75a4-b9f4-e38883d6e3d5","clientId":"dashboard","sessionId":"01a2a970-4af9-702d-baab-d7f4f452d97a","reason":"manual","ip":"127.0.0.1"}');
INSERT INTO tollgate.audit VALUES ('01a2a970-4f6a-7d4b-9f65-59428bd3312a', 2377952931877133, 3795940800000, '{"_id":"01a2a970-4f6a-7d4b-9f65-59428bd3312a","revision":2377952931877133,"expiresAt":"2090-04-15T12:00:00Z","at":"2090-01-15T12:00:00Z","type":"session.ended","actor":"user:01a2a970-4427-75a4-b9f4-e38883d6e3d5","userId":"01a2a970-4427-75a4-b9f4-e38883d6e3d5","sessionId":"01a2a970-4e33-7efe-afe0-9e59531c89a5","reason":"logout","ip":"127.0.0.1"}');
INSERT INTO tollgate.audit VALUES ('01a2a970-4f75-736b-be94-ac3d7748fec3', 1087332845797699, 3795940800000, '{"_id":"01a2a970-4f75-736b-be94-ac3d7748fec3","revision":1087332845797699,"expiresAt":"2090-04-15T12:00:00Z","at":"2090-01-15T12:00:00Z","type":"user.disabled","actor":"client:operator","userId":"01a2a970-4d04-72b9-8ad4-8a5501788057","reason":"","ip":"127.0.0.1"}');
INSERT INTO tollgate.audit VALUES ('01a2a970-4fe4-73e0-b8f0-f2e15194f4ce', 1499899986257, 3795940800000, '{"_id":"01a2a970-4fe4-73e0-b8f0-f2e15194f4ce","revision":1499899986257,"expiresAt":"2090-04-15T12:00:00Z","at":"2090-01-15T12:00:00Z","type":"session.ended","actor":"client:operator","userId":"01a2a970-4d04-72b9-8ad4-8a5501788057","sessionId":"01a2a970-4e99-74a8-972f-a732c43c30d6","reason":"admin_action","ip":"127.0.0.1"}');
INSERT INTO tollgate.audit VALUES ('01a2a970-518e-7b8a-b904-689ae5e7ebc7', 3232797944997900, 3795940800000, '{"_id":"01a2a970-518e-7b8a-b904-689ae5e7ebc7","revision":3232797944997900,"expiresAt":"2090-04-15T12:00:00Z","at":"2090-01-15T12:00:00Z","type":"keys.rotated","actor":"client:operator","userId":"","reason":"","ip":"127.0.0.1"}');
INSERT INTO tollgate.audit VALUES ('01a2a970-527c-77a6-996a-5ddfd787105b', 1417888330213489, 3795940800000, '{"_id":"01a2a970-527c-77a6-996a-5ddfd787105b","revision":1417888330213489,"expiresAt":"2090-04-15T12:00:00Z","at":"2090-01-15T12:00:00Z","type":"user.created","actor":"client:operator","userId":"01a2a970-51a1-7d74-b7b7-0f5c9ae0a385","reason":"","detail":"user","ip":"127.0.0.1"}');
INSERT INTO tollgate.audit VALUES ('01a2a970-5374-7697-90b5-a51c9a5de9e9', 2324529665916782, 3795940800000, '{"_id":"01a2a970-5374-7697-90b5-a51c9a5de9e9","revision":2324529665916782,"expiresAt":"2090-04-15T12:00:00Z","at":"2090-01-15T12:00:00Z","type":"session.started","actor":"user:01a2a970-51a1-7d74-b7b7-0f5c9ae0a385","userId":"01a2a970-51a1-7d74-b7b7-0f5c9ae0a385","sessionId":"01a2a970-5370-78d3-bf9e-39c1b6960b8a","reason":"","detail":"pwd","ip":"127.0.0.1"}');
INSERT INTO tollgate.audit VALUES ('01a2a970-53e7-7748-a683-d3f89617bb41', 1586491708951522, 3795940800000, '{"_id":"01a2a970-53e7-7748-a683-d3f89617bb41","revision":1586491708951522,"expiresAt":"2090-04-15T12:00:00Z","at":"2090-01-15T12:00:00Z","type":"team.created","actor":"user:01a2a970-51a1-7d74-b7b7-0f5c9ae0a385","userId":"team_01a2a970-53d6-74fd-a8ea-a743e5cb5251","reason":"","detail":"Tëst ''Team'' 試","ip":"127.0.0.1"}');
INSERT INTO tollgate.audit VALUES ('01a2a970-53fb-7d69-8445-ba81150f59f2', 2882048905362220, 3795940800000, '{"_id":"01a2a970-53fb-7d69-8445-ba81150f59f2","revision":2882048905362220,"expiresAt":"2090-04-15T12:00:00Z","at":"2090-01-15T12:00:00Z","type":"team.invited","actor":"user:01a2a970-51a1-7d74-b7b7-0f5c9ae0a385","userId":"team_01a2a970-53d6-74fd-a8ea-a743e5cb5251","reason":"","detail":"invited@example.com as admin","ip":"127.0.0.1"}');
INSERT INTO tollgate.audit VALUES ('01a2a970-562f-707e-b5eb-34dc119efabe', 3660756215378365, 3795940800000, '{"_id":"01a2a970-562f-707e-b5eb-34dc119efabe","revision":3660756215378365,"expiresAt":"2090-04-15T12:00:00Z","at":"2090-01-15T12:00:00Z","type":"user.metadata_changed","actor":"cli","userId":"01a2a970-51a1-7d74-b7b7-0f5c9ae0a385","reason":""}');
INSERT INTO tollgate.audit VALUES ('01a2a970-55cd-743a-ab64-bce277f11d42', 3137593291263923, 3795940800000, '{"_id":"01a2a970-55cd-743a-ab64-bce277f11d42","revision":3137593291263923,"expiresAt":"2090-04-15T12:00:00Z","at":"2090-01-15T12:00:00Z","type":"session.started","actor":"user:01a2a970-51a1-7d74-b7b7-0f5c9ae0a385","userId":"01a2a970-51a1-7d74-b7b7-0f5c9ae0a385","sessionId":"01a2a970-55ca-79db-972c-661546985afc","reason":"","detail":"pwd","ip":"127.0.0.1"}');
INSERT INTO tollgate.audit VALUES ('01a2a970-573c-74ef-bf77-444a7c9d6b9f', 1624732597890445, 3795940800000, '{"_id":"01a2a970-573c-74ef-bf77-444a7c9d6b9f","revision":1624732597890445,"expiresAt":"2090-04-15T12:00:00Z","at":"2090-01-15T12:00:00Z","type":"user.created","actor":"client:operator","userId":"01a2a970-5668-7c71-b44b-7383cfda5b07","reason":"","detail":"user","ip":"127.0.0.1"}');
INSERT INTO tollgate.audit VALUES ('01a2a970-588c-75b6-8470-cd941f328448', 4330433315236327, 3795940800000, '{"_id":"01a2a970-588c-75b6-8470-cd941f328448","revision":4330433315236327,"expiresAt":"2090-04-15T12:00:00Z","at":"2090-01-15T12:00:00Z","type":"session.started","actor":"user:01a2a970-5668-7c71-b44b-7383cfda5b07","userId":"01a2a970-5668-7c71-b44b-7383cfda5b07","sessionId":"01a2a970-5886-7150-b3f2-82ee343eac30","reason":"","detail":"pwd","ip":"127.0.0.1"}');
INSERT INTO tollgate.audit VALUES ('01a2a970-58cc-7502-a3a1-6dbc5d6727c0', 1752757184857184, 3795940800000, '{"_id":"01a2a970-58cc-7502-a3a1-6dbc5d6727c0","revision":1752757184857184,"expiresAt":"2090-04-15T12:00:00Z","at":"2090-01-15T12:00:00Z","type":"client.created","actor":"user:01a2a970-5668-7c71-b44b-7383cfda5b07","userId":"01a2a970-5668-7c71-b44b-7383cfda5b07","clientId":"app-gfeppdxcb7h7ohrghty7","reason":"","ip":"127.0.0.1"}');
INSERT INTO tollgate.audit VALUES ('01a2a970-58cf-778a-ab24-dabd77943704', 2664099366607099, 3795940800000, '{"_id":"01a2a970-58cf-778a-ab24-dabd77943704","revision":2664099366607099,"expiresAt":"2090-04-15T12:00:00Z","at":"2090-01-15T12:00:00Z","type":"user.deleted","actor":"client:operator","userId":"01a2a970-5668-7c71-b44b-7383cfda5b07","reason":"","ip":"127.0.0.1"}');
INSERT INTO tollgate.audit VALUES ('01a2a970-5968-7d7c-b76d-c379754bad20', 571289904029173, 3795940800000, '{"_id":"01a2a970-5968-7d7c-b76d-c379754bad20","revision":571289904029173,"expiresAt":"2090-04-15T12:00:00Z","at":"2090-01-15T12:00:00Z","type":"session.ended","actor":"client:operator","userId":"01a2a970-5668-7c71-b44b-7383cfda5b07","sessionId":"01a2a970-5886-7150-b3f2-82ee343eac30","reason":"manual","ip":"127.0.0.1"}');
INSERT INTO tollgate.audit VALUES ('01a2a970-5eb3-7675-8e5f-2c0b3b7efcc6', 3007501833101416, 3795940800000, '{"_id":"01a2a970-5eb3-7675-8e5f-2c0b3b7efcc6","revision":3007501833101416,"expiresAt":"2090-04-15T12:00:00Z","at":"2090-01-15T12:00:00Z","type":"user.created","actor":"client:operator","userId":"01a2a970-5d78-7bb7-a7cc-e569d84163e2","reason":"","detail":"user","ip":"127.0.0.1"}');
INSERT INTO tollgate.audit VALUES ('01a2a970-5ede-7968-b88d-2d443d736ec8', 3788475084520662, 3795940800000, '{"_id":"01a2a970-5ede-7968-b88d-2d443d736ec8","revision":3788475084520662,"expiresAt":"2090-04-15T12:00:00Z","at":"2090-01-15T12:00:00Z","type":"password.reset_requested","actor":"system","userId":"01a2a970-5d78-7bb7-a7cc-e569d84163e2","reason":"","ip":"127.0.0.1"}');
INSERT INTO tollgate.audit VALUES ('01a2a970-61df-7acf-8578-1951ab31f760', 2228911673789994, 3795940800000, '{"_id":"01a2a970-61df-7acf-8578-1951ab31f760","revision":2228911673789994,"expiresAt":"2090-04-15T12:00:00Z","at":"2090-01-15T12:00:00Z","type":"webhook.created","actor":"client:operator","userId":"","reason":"","detail":"whe_bd0889e17a4714813a000357 at hooks.invalid","ip":"127.0.0.1"}');
INSERT INTO tollgate.audit VALUES ('01a2a970-6521-75e9-9a24-a35f7f68c1a9', 3915469279874726, 3795940800000, '{"_id":"01a2a970-6521-75e9-9a24-a35f7f68c1a9","revision":3915469279874726,"expiresAt":"2090-04-15T12:00:00Z","at":"2090-01-15T12:00:00Z","type":"user.created","actor":"client:operator","userId":"01a2a970-61ec-766b-935e-5cb74cd07f9c","reason":"","detail":"user","ip":"127.0.0.1"}');
INSERT INTO tollgate.authenticators VALUES ('01a2a970-4800-7b08-b8d1-28687da2631c', 124208973068672, NULL, '{"_id":"01a2a970-4800-7b08-b8d1-28687da2631c","revision":124208973068672,"sealedSecret":"sVaU+tIH2bGMoo/ALmtV0KXKMF2wjmW/IyyftSLGORuwCEqbS68qcPoYolXUm89P","enabledAt":"2090-01-15T12:00:00Z","enrollingSession":"01a2a970-495c-7f07-8a5f-64e50e337e3c","shownTo":"01a2a970-4965-7c2a-8ecd-a86b72ea86dc","lastStep":126272160,"failures":0,"recoveryHashes":["7qIJHs2xIDJ2uGPrSyqzIdTk2p_L7x2nGXJ3_PBN9Ck","oJCkmpJcO1_cUxc1x5Q1DeiHhV036xRfnT2DFmSjJnc","9q0PkozFE54CcMB65dnv1PtawG7B7qd8qLFFK73g8sI","DNZTijlEHcHajfl_xOQbwOifaO_LscavcICzxCyxokw","mXlenzZbJzgZyO0BFzu0Ra_k0VumlZeb9BKY6qP2GjQ","CPuOygCryilvQuovh-v_5h6Nip0mRqfsg-dY4rqMGno","kkNltrKZPgyolGOuVv9KAGZ3taRZcr7tkPYlzKsAdhI","Hh-vTMbVlQFaz5paDE-gtk2pcxeiwi_sxJSGyIKV-3o","fWJg7GpnJn1RxaUgPXWoCqCpEaevsfciMZlzXtsQQCc","aegjFOET4bxi97OvJ-VjQHqOF1KRTeAdO5o0GTbD9mk"]}');
INSERT INTO tollgate.billing_status VALUES ('status', 4157883820925964, NULL, '{"_id":"status","revision":4157883820925964,"reconcileBegunAt":"2090-01-15T12:00:00Z","reconciledAt":"2090-01-15T12:00:00Z"}');
INSERT INTO tollgate.browser_steps VALUES ('_X-fFgRrbGy5gcWDLJHU_8cXN18n_TytXVmKZub85V0', 4362588557110544, 3788165700000, '{"_id":"_X-fFgRrbGy5gcWDLJHU_8cXN18n_TytXVmKZub85V0","revision":4362588557110544,"expiresAt":"2090-01-15T12:15:00Z","reply":"/aC3NUE0AE5OdiPjoDoJVH/7dkKQrpYd0Q3wNsuaCzZ5mPs45cwF+PNg8XyRpPPYttdGDCy339yBn8rRQXrQPQYpPXXtJoICVYKl1BpbY6p99cdSBKxurkK4CniK+AAJJe7lKMVSE4dj9DBYsUn9jYpYfnOtSPIKCKFtdzbkIdC0uybUPp3vvPUVVIkQXPLO3f1wE64HN21LjSzysLjIGhpzZwlwYm1b/zPVhTponAudVr5AYueakA+X3TkS/t5eeVEOIQuBY53RgHHRmhr/dLjsAXp74t17w3ImpP+vFCQt3lu9LwtvB2M07V6hGM1sHk901LZifYI6vE6OCHXDPHXEDvCs9CzcGUQyk+J1ZU/IuPOgChN5643I7Os5vF/qPaysyGnqv+qZD8e/BOso57SCuUWvV7Xjs/G1hgwTaaGqPjt5zOhjQS6TRxKQpshGjMlIDm40M/DkESA6f3DJL0e/i4QoyBy6BIXcBnUsp1aP8rH5bKiaLXB2FeWZdc6pFt7SjJfBUs8dz/+EsgQS4G4IUz9Aq0N/VOq7+Fn49lSf3QIFTuJ6vQLBjXao0GNuq8LIumNYqVon6kkw01Z3dp0Cq8VlsEw2cl5jiE0OmfoqIepM3Fn4xu0UXkYyc/b9sZ0wF+XKw+sNbgTfOOgzGmx62wqy5bPCB6liKzP/4WQ+NMXQCwVW5AWetoZ4j5vm1H7BXJnHvn7bY1vZUsWMH4UvSdEespxFLkIZVJb5zBMcFJfj+V6q9ZWzwjThxI11dHq3G08u5gOVI5Giie9a9v+91hbhGqx0WjJFSnmv0HJmdqc3ynElYBSIujFe5v+Pk/6sCLouNySzMtde7bm09yeq4g5aAgR36pbG1zVS8v0hD11ZtEUPaKuxBB3z5ojmNyXZ5mV32gBqisebuuck3owbiIbpboMlfVTM/9lrkYGJXoIdfvN/saq285h/Gj1bEYEcAGkiTqTD/CU8mwpEqIP9j2ZEeSzQmvLx2iALCWCKMNjNz77fbEeYi7Ph/gA2HJUyrbutNG/CSmWX7IPaiu2qgTI1L2vqWMzvUHS/hgRwOY+xzc8rzGM2WbspMYXGw/V7edelM5BkmHEzlGLOUHLlRrzhvldxMH8srwqvfZZM4Q1Abh02EJMiTx9Jh4ZIeLIG1MOLW+G20RIzZp3KRQYOEUcq/iDNcFavTriPZbuPPSe9YFZhzjbXKaN2b/qtH+ineTo="}');
INSERT INTO tollgate.browser_steps VALUES ('7RBCsjdaNsDJltgoTyR6BInUzscdRQrQ3pW6ml_HPMc', 424545284955726, 3788164830000, '{"_id":"7RBCsjdaNsDJltgoTyR6BInUzscdRQrQ3pW6ml_HPMc","revision":424545284955726,"expiresAt":"2090-01-15T12:00:30Z"}');
INSERT INTO tollgate.catalogue VALUES ('current', 460785607147236, NULL, '{"_id":"current","revision":460785607147236,"version":2,"defaultPlan":"free","plans":[{"id":"free","name":"Free","stripePrices":[],"quota":{"batch":10},"features":[],"trialDays":14},{"id":"deal-500","name":"Deal","stripePrices":["price_500"],"quota":{},"quotaPeriod":"month","features":[],"hidden":true,"metadata":{"$a.b":1}},{"id":"deal-1000","name":"Deal","stripePrices":["price_1000"],"quota":{},"quotaPeriod":"month","features":[],"hidden":true,"metadata":{"$a.b":1}},{"id":"pro","name":"Pro","stripePrices":["price_pro"],"quota":{"batch":1000,"live":-1},"features":["diarization"],"rateLimits":[{"limit":100,"per":"1s"}],"maxSessions":9}],"creditPacks":[{"id":"small","name":"Small","stripePrice":"price_pack","meter":"batch","amount":100}],"retired":[{"plan":"deal-500","at":"2090-01-15T12:00:00Z"},{"plan":"deal-500","price":"price_500","at":"2090-01-15T12:00:00Z"}],"whole":true,"savedAt":"2090-01-15T12:00:00Z","savedBy":"client:operator"}');
INSERT INTO tollgate.checkout_trials VALUES ('rt_W0HMMlawK9T_ft3QPtGOToNMALakWcOwZ-Brnf1I', 120251366657524, 3819700800000, '{"_id":"rt_W0HMMlawK9T_ft3QPtGOToNMALakWcOwZ-Brnf1I","revision":120251366657524,"expiresAt":"2091-01-15T12:00:00Z","notedAt":"2090-01-15T12:00:00Z"}');
INSERT INTO tollgate.checkout_trials VALUES ('01a2a970-4427-75a4-b9f4-e38883d6e3d5', 1724763180180635, NULL, '{"_id":"01a2a970-4427-75a4-b9f4-e38883d6e3d5","revision":1724763180180635,"notedAt":"2090-01-15T12:00:00Z"}');
INSERT INTO tollgate.clients VALUES ('stored', 2772921125054937, NULL, '{"_id":"stored","revision":2772921125054937,"name":"Stored App","grants":["client_credentials"],"scopes":["read"],"audience":["https://api.example.com"],"accessTtl":3600000000000,"ownKey":true,"secrets":[{"hash":"dznyUqthNdIbjptr9xEzrXG3QmR/5sTxe+ii026lWnc=","createdAt":"2090-01-15T12:00:00Z","validUntil":"2090-01-16T12:00:00Z"},{"hash":"F5+oxBkE2hQgNf1WghSdXO/7D2lpEN+YppN1r1koAZ8=","createdAt":"2090-01-15T12:00:00Z"}],"ownerId":"","epoch":"HNBYECSWJR","createdAt":"2090-01-15T12:00:00Z"}');
INSERT INTO tollgate.configured_clients VALUES ('clients', 3817417592081130, NULL, '{"_id":"clients","revision":3817417592081130,"clients":[{"id":"dashboard","epoch":"","firstParty":true},{"id":"operator","epoch":""},{"id":"partner","epoch":""},{"id":"speech-api","epoch":""}]}');
INSERT INTO tollgate.consents VALUES ('partner 01a2a970-4427-75a4-b9f4-e38883d6e3d5', 2890269975745328, NULL, '{"_id":"partner 01a2a970-4427-75a4-b9f4-e38883d6e3d5","revision":2890269975745328,"userId":"01a2a970-4427-75a4-b9f4-e38883d6e3d5","clientId":"partner","scopes":["email","offline_access","openid","profile","subscription"],"audience":["http://localhost:4444"],"grantedAt":"2090-01-15T12:00:00Z"}');
INSERT INTO tollgate.deleted_clients VALUES ('app-gfeppdxcb7h7ohrghty7', 1585270780473496, 3790756800000, '{"_id":"app-gfeppdxcb7h7ohrghty7","revision":1585270780473496,"expiresAt":"2090-02-14T12:00:00Z","ownerId":"01a2a970-5668-7c71-b44b-7383cfda5b07"}');
INSERT INTO tollgate.deleted_users VALUES ('01a2a970-5668-7c71-b44b-7383cfda5b07', 2026239579594755, NULL, '{"_id":"01a2a970-5668-7c71-b44b-7383cfda5b07","revision":2026239579594755,"erased":true}');
INSERT INTO tollgate.device_requests VALUES ('oog93M5OMB8vDR2d_u16VTDoPubBR0CHOp4I2IjMEUg', 1374756602016889, 3788166000000, '{"_id":"oog93M5OMB8vDR2d_u16VTDoPubBR0CHOp4I2IjMEUg","revision":1374756602016889,"expiresAt":"2090-01-15T12:20:00Z","deviceCodeHash":"LYk9+oKfxggsg9U5WRZgUeqYhf3qpH3qbHZGgbmHBI8=","clientId":"dashboard","scopes":["openid"],"audience":["http://localhost:4444"],"validUntil":"2090-01-15T12:10:00Z"}');
INSERT INTO tollgate.federation_tickets VALUES ('Mef_xuzvAmjvagUkGT7I8uaEuyw3vyRIArHtuMIIhoA', 512831780731617, 3788165700000, '{"_id":"Mef_xuzvAmjvagUkGT7I8uaEuyw3vyRIArHtuMIIhoA","revision":512831780731617,"expiresAt":"2090-01-15T12:15:00Z","sealed":"Y5sluy2dyYvSSlUlaSC629ho5e0bz1lzjiDltow+3DktvwY8xBboaCRdKsU92Ec6g+oHfm3WgjbptGnQhGlM0faoJfhnkalAV29B3xjHgATFcrUSQfEFdf/PaGr9R0PnoFGHTAltVOtTZ3wGKCxNc+mGMIQtD70f3Hog013e00SuW7dnpwTABPXJEvu0kVZOtMpFMDLmOi1smomY8wym8CMX5rKQt6cZqfDqA30CpwChGiYzEDY05r9RsYZ/IQQ4eq2gPBVvebcdxnoRq+9yvvFHWnwmZNHCVBhZ9ZRiv0GyVnMhTz3S5sVB2Z6+k0QLx4k2haTfknY4VfIFsN+kuewj7S/vLQ60gd3ptNjNHMRM0luUVVc8atat3FMQNqhKvYZmvR4KxLqktLPeuRh/4WRv/zsxUlVstlpCr+g4CvVH3AzpuG+8BiTyXuabUzN8XY2d22FibV58jbe8E/rUWMYKntqrM5jXawAzYqf/5wcGOdUkGydIKmn+3Lz3yA=="}');
INSERT INTO tollgate.format VALUES ('version', 1996699779595269, NULL, '{"_id":"version","revision":1996699779595269,"version":1}');
INSERT INTO tollgate.grants VALUES ('01a2a970-58a0-7ebc-a368-8bcaa28cca0a', 2660218166628629, 3790756800000, '{"_id":"01a2a970-58a0-7ebc-a368-8bcaa28cca0a","revision":2660218166628629,"expiresAt":"2090-02-14T12:00:00Z","sessionId":"01a2a970-5886-7150-b3f2-82ee343eac30","userId":"01a2a970-5668-7c71-b44b-7383cfda5b07","clientId":"tollgate","scopes":["openid","profile","email","subscription","offline_access"],"audience":["http://localhost:4444"],"authTime":"2090-01-15T12:00:00Z","amr":["pwd"],"direct":true,"generation":1,"refreshUntil":"2090-02-14T12:00:00Z","createdAt":"2090-01-15T12:00:00Z"}');
INSERT INTO tollgate.grants VALUES ('01a2a970-4965-7c2a-8ecd-a86b72ea86dc', 386825422832257, 3790756800000, '{"_id":"01a2a970-4965-7c2a-8ecd-a86b72ea86dc","revision":386825422832257,"expiresAt":"2090-02-14T12:00:00Z","sessionId":"01a2a970-495c-7f07-8a5f-64e50e337e3c","userId":"01a2a970-4800-7b08-b8d1-28687da2631c","clientId":"tollgate","scopes":["openid","profile","email","subscription","offline_access"],"audience":["http://localhost:4444"],"authTime":"2090-01-15T12:00:00Z","amr":["pwd","otp","mfa"],"direct":true,"generation":1,"refreshUntil":"2090-02-14T12:00:00Z","createdAt":"2090-01-15T12:00:00Z"}');
INSERT INTO tollgate.grants VALUES ('01a2a970-4a6b-756a-a8df-4c2fae653616', 3815110863054645, 3790756800000, '{"_id":"01a2a970-4a6b-756a-a8df-4c2fae653616","revision":3815110863054645,"expiresAt":"2090-02-14T12:00:00Z","sessionId":"01a2a970-4a5c-791d-ab3f-752ff0ba0a0c","userId":"01a2a970-4a3d-73be-a285-ce350cea2f8a","clientId":"tollgate","scopes":["openid","profile","email","subscription","offline_access"],"audience":["http://localhost:4444"],"authTime":"2090-01-15T12:00:00Z","amr":["fed"],"direct":true,"generation":1,"refreshUntil":"2090-02-14T12:00:00Z","createdAt":"2090-01-15T12:00:00Z"}');
INSERT INTO tollgate.grants VALUES ('01a2a970-4b06-773e-bda9-810ee0ee3c80', 3735303314557934, 3790756800000, '{"_id":"01a2a970-4b06-773e-bda9-810ee0ee3c80","revision":3735303314557934,"expiresAt":"2090-02-14T12:00:00Z","sessionId":"01a2a970-4af9-702d-baab-d7f4f452d97a","userId":"01a2a970-4427-75a4-b9f4-e38883d6e3d5","clientId":"dashboard","scopes":["openid","profile","email","subscription"],"audience":["http://localhost:4444"],"authTime":"2090-01-15T12:00:00Z","amr":["pwd"],"code":{"redirectUri":"http://127.0.0.1/callback","challenge":"Lqt2e8jg3_L7tlqt4c011WEJW11EmBJzWfRhdupOiyo","nonce":"R4V3NVQAV3V6SPWHKFYWZSI7OJ"},"generation":2,"rotations":[{"generation":1,"at":"2090-01-15T12:00:00Z"}],"refreshUntil":"2090-02-14T12:00:00Z","createdAt":"2090-01-15T12:00:00Z"}');
INSERT INTO tollgate.grants VALUES ('01a2a970-4b7b-71c6-8d5c-4829c8d9872f', 3372521778864944, 3790756800000, '{"_id":"01a2a970-4b7b-71c6-8d5c-4829c8d9872f","revision":3372521778864944,"expiresAt":"2090-02-14T12:00:00Z","sessionId":"01a2a970-4af9-702d-baab-d7f4f452d97a","userId":"01a2a970-4427-75a4-b9f4-e38883d6e3d5","clientId":"partner","scopes":["openid","profile","email","subscription","offline_access"],"audience":["http://localhost:4444"],"authTime":"2090-01-15T12:00:00Z","amr":["pwd"],"code":{"redirectUri":"http://127.0.0.1/callback","challenge":"V-1xZk_zBs5ylwEfZAdN20tp2WTHddzK3KLsoeP3smM","nonce":"QEMXEIZIGB7QGIUGUL6WH7DDQC"},"generation":1,"refreshUntil":"2090-02-14T12:00:00Z","createdAt":"2090-01-15T12:00:00Z"}');
INSERT INTO tollgate.grants VALUES ('01a2a970-4c46-7bea-9d18-f175de1eef3f', 2516376697089441, 3790756800000, '{"_id":"01a2a970-4c46-7bea-9d18-f175de1eef3f","revision":2516376697089441,"expiresAt":"2090-02-14T12:00:00Z","sessionId":"01a2a970-4c44-7876-828f-69f2383a49e9","userId":"01a2a970-4427-75a4-b9f4-e38883d6e3d5","clientId":"tollgate","scopes":["openid","profile","email","subscription","offline_access"],"audience":["http://localhost:4444"],"authTime":"2090-01-15T12:00:00Z","amr":["pwd"],"direct":true,"generation":1,"refreshUntil":"2090-02-14T12:00:00Z","createdAt":"2090-01-15T12:00:00Z"}');
INSERT INTO tollgate.grants VALUES ('01a2a970-4c4d-775a-b607-ceeda00c54f7', 1277073080596933, 3788164860000, '{"_id":"01a2a970-4c4d-775a-b607-ceeda00c54f7","revision":1277073080596933,"expiresAt":"2090-01-15T12:01:00Z","sessionId":"01a2a970-4af9-702d-baab-d7f4f452d97a","userId":"01a2a970-4427-75a4-b9f4-e38883d6e3d5","clientId":"dashboard","scopes":["openid","profile","email","subscription"],"audience":["http://localhost:4444"],"authTime":"2090-01-15T12:00:00Z","amr":["pwd"],"code":{"redirectUri":"http://127.0.0.1/callback","challenge":"ESY9B8CKuIgvP314GF57O1Epm4ub6SFmW1Yx0KRYobU","nonce":"GTGU7FXSNLAJSTJJMGUEGKZL34"},"generation":0,"createdAt":"2090-01-15T12:00:00Z"}');
INSERT INTO tollgate.grants VALUES ('01a2a970-4d92-7e21-8d59-6bf9d422fe0a', 170479725974686, 3790756800000, '{"_id":"01a2a970-4d92-7e21-8d59-6bf9d422fe0a","revision":170479725974686,"expiresAt":"2090-02-14T12:00:00Z","sessionId":"01a2a970-4af9-702d-baab-d7f4f452d97a","userId":"01a2a970-4427-75a4-b9f4-e38883d6e3d5","clientId":"dashboard","scopes":["openid","profile","email","subscription"],"audience":["http://localhost:4444"],"authTime":"2090-01-15T12:00:00Z","amr":["pwd"],"code":{"redirectUri":"http://127.0.0.1/callback","challenge":"aGPPeWgJsw8ZCmz1cGpM5NN-W-95Kc3LuY3uzPY_E0Q","nonce":"T3NQ46F7IFTMBURWKLWZXM4W7C"},"generation":1,"refreshUntil":"2090-02-14T12:00:00Z","createdAt":"2090-01-15T12:00:00Z","revoked":{"reason":"manual","actor":"client:dashboard","at":"2090-01-15T12:00:00Z"}}');
INSERT INTO tollgate.grants VALUES ('01a2a970-4e3e-7a3e-b5aa-347d84d64d99', 3865017353449423, 3790756800000, '{"_id":"01a2a970-4e3e-7a3e-b5aa-347d84d64d99","revision":3865017353449423,"expiresAt":"2090-02-14T12:00:00Z","sessionId":"01a2a970-4e33-7efe-afe0-9e59531c89a5","userId":"01a2a970-4427-75a4-b9f4-e38883d6e3d5","clientId":"tollgate","scopes":["openid","profile","email","subscription","offline_access"],"audience":["http://localhost:4444"],"authTime":"2090-01-15T12:00:00Z","amr":["pwd"],"direct":true,"generation":1,"refreshUntil":"2090-02-14T12:00:00Z","createdAt":"2090-01-15T12:00:00Z"}');
INSERT INTO tollgate.grants VALUES ('01a2a970-4ea5-7b93-87ba-0d3d76783604', 3987202887543851, 3790756800000, '{"_id":"01a2a970-4ea5-7b93-87ba-0d3d76783604","revision":3987202887543851,"expiresAt":"2090-02-14T12:00:00Z","sessionId":"01a2a970-4e99-74a8-972f-a732c43c30d6","userId":"01a2a970-4d04-72b9-8ad4-8a5501788057","clientId":"tollgate","scopes":["openid","profile","email","subscription","offline_access"],"audience":["http://localhost:4444"],"authTime":"2090-01-15T12:00:00Z","amr":["pwd"],"direct":true,"generation":1,"refreshUntil":"2090-02-14T12:00:00Z","createdAt":"2090-01-15T12:00:00Z"}');
INSERT INTO tollgate.grants VALUES ('01a2a970-5378-77ac-aa98-0cfb5bd55e3e', 737044963054232, 3790756800000, '{"_id":"01a2a970-5378-77ac-aa98-0cfb5bd55e3e","revision":737044963054232,"expiresAt":"2090-02-14T12:00:00Z","sessionId":"01a2a970-5370-78d3-bf9e-39c1b6960b8a","userId":"01a2a970-51a1-7d74-b7b7-0f5c9ae0a385","clientId":"tollgate","scopes":["openid","profile","email","subscription","offline_access"],"audience":["http://localhost:4444"],"authTime":"2090-01-15T12:00:00Z","amr":["pwd"],"direct":true,"generation":1,"refreshUntil":"2090-02-14T12:00:00Z","createdAt":"2090-01-15T12:00:00Z"}');
INSERT INTO tollgate.grants VALUES ('01a2a970-55d1-76ea-aa48-44a56db4e8f8', 998021848124610, 3790756800000, '{"_id":"01a2a970-55d1-76ea-aa48-44a56db4e8f8","revision":998021848124610,"expiresAt":"2090-02-14T12:00:00Z","sessionId":"01a2a970-55ca-79db-972c-661546985afc","userId":"01a2a970-51a1-7d74-b7b7-0f5c9ae0a385","clientId":"tollgate","clientEpoch":"/UWWFSADFET","teamId":"team_01a2a970-53d6-74fd-a8ea-a743e5cb5251","scopes":["openid","profile","email","subscription","offline_access"],"audience":["http://localhost:4444"],"authTime":"2090-01-15T12:00:00Z","amr":["pwd"],"direct":true,"generation":1,"refreshUntil":"2090-02-14T12:00:00Z","createdAt":"2090-01-15T12:00:00Z"}');
INSERT INTO tollgate.identities VALUES ('zo_9YiSNtZ1V3A_BDGZ9gOY7TOfUl51XA6o5oQUlXv8', 2480359690348269, NULL, '{"_id":"zo_9YiSNtZ1V3A_BDGZ9gOY7TOfUl51XA6o5oQUlXv8","revision":2480359690348269,"provider":"google","subject":"100000000000000000001","userId":"01a2a970-4a3d-73be-a285-ce350cea2f8a","email":"linked@example.com","linkedAt":"2090-01-15T12:00:00Z","lastUsedAt":"2090-01-15T12:00:00Z"}');
INSERT INTO tollgate.jobs VALUES ('dlv_afa3c43234419cc784f7817c', 70752511112706, 3790756800000, '{"_id":"dlv_afa3c43234419cc784f7817c","revision":70752511112706,"expiresAt":"2090-02-14T12:00:00Z","kind":"webhook/whe_bd0889e17a4714813a000357","state":"new","payload":"/d+FIENM+cokjs+ISzWgVNxchlReJN3obpFRsAZCsPMLi1XRS1Q9L23rPsrX9y8w08hALdqangAIow==","runAt":"2090-01-15T12:00:00Z","attempts":0,"createdAt":"2090-01-15T12:00:00Z"}');
INSERT INTO tollgate.jobs VALUES ('01a2a970-46b8-7103-be0f-f3034d54a649', 2213236197853895, NULL, '{"_id":"01a2a970-46b8-7103-be0f-f3034d54a649","revision":2213236197853895,"kind":"usage-news","state":"new","payload":"u7ZX4uJjRLXx+iCz8DrfT7Q5Vy0UN0Kyv89JNppYD4Q1LO4gLTOvZxx3UQuZ0bDIsFdG/yIyiDQgO0NBX1Wq2MyluUDeMcdmEX8tw7ADMCvJnw5CCnbLg/r1In47MOdOafWjJZUkt8f20IYIYayQLQIMWDpQMKUty+zEfA==","runAt":"2090-01-15T12:00:01Z","attempts":0,"createdAt":"2090-01-15T12:00:00Z"}');
INSERT INTO tollgate.jobs VALUES ('01a2a970-473d-763b-a844-9337bd640c89', 3556907362886539, NULL, '{"_id":"01a2a970-473d-763b-a844-9337bd640c89","revision":3556907362886539,"kind":"usage-news","state":"new","payload":"TdHQCZOzrIggFFIuRlXWY/MhqPoIGSzeX2JBr4r3GTppvYm/JAGZrRbPih7NR/dtV33OlXlhSpRJobI2KXkWFcK/Lo1gmpBUlD4yks8IHGlM4L0wkG7tdv8+chs1kBbup/gyaBrrmOtZNxZl0cBy/oQ5l6ayaXHeSRXnlw==","runAt":"2090-01-15T12:00:01Z","attempts":0,"createdAt":"2090-01-15T12:00:00Z"}');
INSERT INTO tollgate.jobs VALUES ('01a2a970-55ec-77bb-9885-96fa27ae640f', 264162188843571, NULL, '{"_id":"01a2a970-55ec-77bb-9885-96fa27ae640f","revision":264162188843571,"kind":"usage-news","state":"new","payload":"FyTr+wx4IhpTH95UGPPX9pBfvMQpEA0ZFj50KAlKajR+LTMZMbIkUeeOCngDwUlxDD/GzJ3HwRMg+ubX3Abkkz9cMQmVvjLb0W+NpL1ynhpVjI0ishiUvZJp95Kd6LZD4dY/oy8yJvPDh3xH24MpSlVJ2WryhmIPKpUwHkz5GWec","runAt":"2090-01-15T12:00:01Z","attempts":0,"createdAt":"2090-01-15T12:00:00Z"}');
INSERT INTO tollgate.jobs VALUES ('01a2a970-617c-7a32-a452-d31bd93565df', 1824988018670555, NULL, '{"_id":"01a2a970-617c-7a32-a452-d31bd93565df","revision":1824988018670555,"kind":"mail","state":"new","payload":"UBgPoaFz2/sP/PDXSDHZErDQw27K5MxWeq8HvFcttFsixqt/eZ6xCCadkU1XG4mSHKD9LqvlvnfPO6eyZI4oToAWrTGYlH/Cvy/YM+klSsWpcGsdLLCdGP9zt4V/lvVU8QRTQBsrJiTDzvZCmzqiQC6RnwZFaThKMt+BKAYPHtPbMjUxT4UYcV5U6ug55VwE1YEy6ejICNGfKZx0Xnq/TKEtm1T8iEVBadCTgfM7ksxuou3NLGILUNMMHNUFFnYJU4EpyiRb4THuSUo5x/Imwoqli9emTd7VVkqeiSjWSOwkuADy+JnSo7EVUb9N9zUDTyofC+40St/CX1Fq6tkHnBPdJNWrFHpKyxRjkplrnvRI6YyRPAUBBwtWI+FsupD/NemI8zyoXfFnWG9zMrEVC0wIl52MTEs345SaBV8UWE4gYL+LDKAIKwDSIpziF/hH92egVkfVc1rtt6ywglTeZW6/OeBc3j29cf4xKALAsfvmJYfv3lE0y6IQLwQU2oamzHvhwIUw2jPlQUbxE1ZVKVSt8XVOdkHVGnL2sofGBjQZfYWKdjYXapM7V5bWSsthe49NeOD5XL6KJciXXDlSCrG0lrtVrFYnpP2/J5x/2n7rTePO0crRefhFV9mcbb3MNEKomyxGpmtmsXazC4sIKrnV0pVguLJIxlWfYXBA4SKk5Q+YcyqV5r/Qg+RI3u37iujYjG3eGg3QJaq/p7iYKtiVpD9W70LMh9yyaYaVfygbCJGdjltV7cEYGfU9rNQpw2GCyTUIp471BhKzR9n+ND0sp9V1NgmhHKfW74+gBccwXiJ9nytqCLCrHJHa/bkxQ6obTorObYEfLRASEg9mXbHFBqhvIBIH3g7TsGpwJcxl0ddsPgyk+VaVRYv2OtZuhZ9/LHwPQub4Weg=","runAt":"2090-01-15T12:00:00Z","attempts":0,"createdAt":"2090-01-15T12:00:00Z"}');
INSERT INTO tollgate.jobs VALUES ('cs_test_XTCRDPZUBFNC5BRH-0', 3652619169022982, NULL, '{"_id":"cs_test_XTCRDPZUBFNC5BRH-0","revision":3652619169022982,"kind":"stripe-purchase","state":"new","payload":"j5BNhAtUHa8yCp+Mcb7bYAwf73jVeKgBY+A2uVIaURxCib1kMgC4y7UV3yjTqnxWDCdMRv+p6hwA7gl9CXqKZ0u3457dgM7W99k04643iw==","runAt":"2090-01-15T12:01:00Z","attempts":0,"createdAt":"2090-01-15T12:00:00Z"}');
INSERT INTO tollgate.key_rings VALUES ('ring', 2692307256165574, NULL, '{"_id":"ring","revision":2692307256165574,"keys":[{"id":"7C2JTMHYOAG7ZVNH","algorithm":"ES256","state":"retired","since":"2090-01-15T12:00:00Z","public":"MFkwEwYHKoZIzj0CAQYIKoZIzj0DAQcDQgAEfYZlo0x5brO1hYunkO/OX1FT7EST6yxFgcK7DyHuUolLQBaXfjvXKvAEFSO+trP5GaMwSBZiS9guRJM4Bw5ifA==","neededUntil":"2090-01-16T12:15:00Z"},{"id":"Q342LSRVFJFE53SL","algorithm":"ES256","state":"current","since":"2090-01-15T12:00:00Z","public":"MFkwEwYHKoZIzj0CAQYIKoZIzj0DAQcDQgAEufJHQ0RrlevIQoQj4FmuOCZTjLMkK766FEwigAAY1C7Kev/OCjhB8ucQPjQhJvCiJvocS3xzTJxkxzc0jkLl8g==","sealedPrivate":"MgEk/oxvJE3ZWBemcR7XmI/ygYo7j3bypAvDVAip6QPJLV2+ocEMbmo8epP3qBfJ7o/peOMXWltlBPOq+4Yhqe1KmsHjnTWznpSGlHCWk0H/dZoW0Wc/ESqbbxPpBM4ABu09lWW8ezTs+B2EYKjdh/wFamI8FqZ19E6UxFqLwzfF63eMcAi+nQYx+YBD0Gs3hjp3MXx19gYz36D9PQx+hNLFDS2C7A==","neededUntil":"2090-01-16T12:15:00Z"},{"id":"OQWSVSXO2EVHUYVJ","algorithm":"RS256","state":"retired","since":"2090-01-15T12:00:00Z","public":"MIIBIjANBgkqhkiG9w0BAQEFAAOCAQ8AMIIBCgKCAQEAwihVSg+YucfGawkCs54S9X5GiRUE9GpHsF0TBMGTLBCND6ZVWlJV6+pRezqZBnSgQaBMEVhFOWSEApHliBf2XHIYIfS9fadYKgC5By6PLctcfINiqHUzgSMTYHuKrEItSIeTk+IY7XlL/zv7udVxvIhDVXTI6H/mfo4nOJNmFhNNsiT3VdREZG3b7LmV4Usv296Yr/HrlFrTh3yIb0hFwY5ts7tNLWGGtQJCnwN+Pw4VxIylBRdpBtYWo8DgdkEl6G/yJV/5m9J/HHG3VbK/Umnx0OogBhY/rdwqFK1arYiTxwp3JisljuxrsDyJoTBJEFMYpMZnyRWVYs2Eibu3sQIDAQAB","neededUntil":"2090-02-15T12:00:00Z"},{"id":"YT7OV52OT7322D43","algorithm":"RS256","state":"current","since":"2090-01-15T12:00:00Z","public":"MIIBIjANBgkqhkiG9w0BAQEFAAOCAQ8AMIIBCgKCAQEAx2oJ8YJuCaim7ehpH5qwqYvPE0MrUcUqQSUAgWRdmiYjoLcALxU5xnZ7O8rhYMNb3Eymx0IGQ799SfhClRtyjOCon0E9XYC9Ohiv4wwY3Y8i45AH6VbRzoeWRidOd1DiLkE+hGLlqXkvZnGnmB9r9sBwd2Ne3zOkbuvi6lfwbqkvZtCiva1UDPpDgXaICDVLtDKeDrea/xUyuNNo/SrbFCjB3SL9PsngqqySofLt47hinlN+lwOyrTer4OUOxs66nlQL0Cf2sL7+pQ4IeqmjmR4vPCA6lZJLX7o+eedv5axWpVPy8Espi30XPLm65iL+uW7XPE4cWVWFO68SnM8GQQIDAQAB","sealedPrivate":"Mrtzj20um80HzX/DS9tzNE6o1W5REArsQ2WWXKUr7ruhmtQ/izoJYp2JHSlk4kn4F8nKxs46DiqY3N3atlYLTdZTS38M6yqD6pG04cmqu8TYu2jW1kriBtnhvF5ZI7oybEMy2YnvFv2ooE2yVL2/Vfvela0ED8KQ8LhxDFg94tCGR5Cs5+LAfbxKBVN/MpRFxWkP1UpwaVjlV/LG8CAPAYfrNrI8uRDrEH7w+X1gwk2cu7zQQli7OSLKVQT7tZlBcEjU9mCq2SBLBfXJB1NBxbgXh5cRrp4WV+QWbIwpLo14PdXSQGKlcZ+yEjSenfo3VvwPPw3Dsd3PJlPFnBY1yqqcvLCHaP1mEG4HjRBSD+552TocGYORd2Dik5lVGuoel6a2tcnDu8X0+9ohxymHth7xB4n6AOLv8MhgSNkGi1axTKb+645enep6mvX1NboIc/4xtc25F4woZntCQh6i7p/srBy0HRKcaF3CNgi5BCpIMFbBErTSEZirAS6V2l07oiiBJ4R5YGzTFwoFS6Am/hsT/B683Y9GJS0Ma3XRRIx8fG1jyJ1kPs91bDF1o820pVmLaLVT7zF5lC2eKLjVQ6vqQWlgrZrEvIkEP2owfOKMqil5Ij+yVI614yVplxDxBFTcAexXFnFN4FYwo1P/UuMN5znUA2RFqlraE7gH7Xe6EYAfwbAVgPdHXR7d77nFBsUV6cUwRGt5PS0GXVUPtxnG4Qka7iGC0f+cWZpvNnJNCQaMFhsyOEHvvEHAxUHqTGxRG6C/LgxL1s0LF1EbwlIbVGnaKHGeMUgf3lxRbUjbzsR1310PraxbhclMpd2kimAp6wmR1yK3hDPbYbkz5BkzJVqjm6I1Amo4bNMsPJ1PLBiiUaqwokhuRIr1CPTwhq2eVU/92cQBB+5XjJ2NMBe//MeOEkjwaPyXfxrv6M767XWrVzDkyaXwrfKmYZJOQDwltll+61ljQHlXk0d1mPPzNtJHAo5EvqNqV5QLXcgR2vdGKuPg+PmDTqr0nWsRGw8nbe4s9znug0Tk/DR1AdfhAIjP14Y9kiyBTYbLHXfIiZEi90LZRxjXBgdkCINSH+WAfr68G9fP7p0cuHaWEbPXZj493/2ioLi6hLj/CYTR4nbmx0JR/fU8NoBUOK2SnVlP/AI8PkE75B5M3cRVd7BaipQHZcIVjfeABmeJmnaA3KEc4OJwYZuwcK/CaVRwntEavK+OL26fsYHexMBR4ydlQwPHNdlSH0KQNPK5pxwmpB0m3LcasRC/3hJrlTn4uCCZIns2zLpp+N0ZnAPvUXQ26b4lsmCvng1NjvFYfM0NtznEFc2OxxrKifZ9+Qx+DpCA/RKSQxirntnSzcn9t9X5Cc2pLJST5X7h7TqG+sVpfqGv2Q87Ldt9DowxRAa/wgKo1UoOzJ34T1Ur0YD6gmpGu+SjA2I80X5eeWunuXjMMSFM4yL5NGPbAQErHUP/BVa8nANtJmd1QY2cJtxRSyZ+NR+hZV2lzvDTHmJlklJBJ5ckWYAl0gUb5283c0vbgwnE9kiZKmLQP9Sc/quyZ0sd+7JjFccjLdkh6dRepEuUopdt0zJ5LK5EEEK+UghuoM5y2fAwhe/gm9YGgrT6gqM5R3cBukhK8iIK4rgzAvBpZsB4U3UffuQiEOAq"},{"id":"RUGRBOGNPMP2CUM6","algorithm":"ES256","clientId":"stored","state":"retired","since":"2090-01-15T12:00:00Z","public":"MFkwEwYHKoZIzj0CAQYIKoZIzj0DAQcDQgAE5yBsnVQvk3wIhsk4kiOQZoTZgVsLCAvGq6+z+/Zo2EguLSKAbXJB2/DaZ4c/LjRS9qnn+f3H9g/Ow2uB4tnqvw==","neededUntil":"2090-01-16T13:00:00Z"},{"id":"XPY2PG5HKGALBBQQ","algorithm":"ES256","clientId":"stored","state":"current","since":"2090-01-15T12:00:00Z","public":"MFkwEwYHKoZIzj0CAQYIKoZIzj0DAQcDQgAEovl4yo8cgQc3XtuQ/hnU6mQjz9H/W72s903aYCu6IPphd8tDRHSPpwrk6hA3TM6UL/A2GDx1RXYwBdngJ/hItg==","sealedPrivate":"B75qLi0zs4KaMK78iLEsGe/UZQ/i9UioCvNRKJl4rWJpqnn+Yf+xs82JEkna/HUIlLO1qXZQFnMxdfJ65+hZw9T1aSfXk8lTryCAgionxUieBiAfGrHOSVyC+gRps5a+YfVB/uxbPQpcgcTQOpGD4zkjhC8fUARfqPU75w2IbjSLanAl4WpgNYGATQNwAIMyOyk08O1k1Y94K9n7MXTT5KbBdYEr0w=="},{"id":"IPB2YD7B6YQZU42J","algorithm":"ES256","state":"next","since":"2090-01-15T12:00:00Z","public":"MFkwEwYHKoZIzj0CAQYIKoZIzj0DAQcDQgAEZkOURBzEu0y0L5s+1GRZKD0wQLIiqE8P6h2nrlVVCWxQtY3G/RSxAGzcF32Zu52sAJE+y0sFQN1iQ8jGr3F77w==","sealedPrivate":"ozIaaJ5dPB6Evk6MSfuUnCmDPkQ3BjDZTeKgVKcXaW12zQ4Z2TtcBO2YUYGSfcQDLuaTKXrg5/j54qM3DWKINbmYdiFDLZ0sOAV9Jc1wVROxwDPLIr5pQL+lzJKcygbdyV82qMrKve5ZHJDdKOU5mdVofA+TV2uhqGJJ4NTsIARuad81PdXB/ibpKCI9Giks2xDR+NsdM5nsc43+YMksXXvzibgmQw=="},{"id":"C5XXRQMX5YWKFEKE","algorithm":"RS256","state":"next","since":"2090-01-15T12:00:00Z","public":"MIIBIjANBgkqhkiG9w0BAQEFAAOCAQ8AMIIBCgKCAQEArqpu2W/E6ELjSTItafLoX7GAnlGtHuDKAkonZN9C8bU+qUwD1Z6UvsrGgLeJGmR9Ulrs3eJMq0NYq+8b5fa60t+myZyLQBJAx2PfZLQDYgpXGdoHlkPjDFi0jkLasgVLoqcPBf7cizkbtWnVpyVDgSsqiMV9KssQ9sfJ8wVz5YUlnvq+YI4lUiGoV2YB6QM/O6JkK1tSQfxCcMTxUsaKx4p+In71o4km/1q81d8mCZSdAtd2YbdQR3Xz7GubnUpge1ChljXdDdZ5RxPGXpeQ1K4FgkJavmBYiwRMstpytxYSiwzG4O1Mcaxi7dpwm1Y9ck8Ylvo2q5NoMbpbUGrkhQIDAQAB","sealedPrivate":"lsh7eB+/NjPUxZxLGfaaeBUqVwQCSzKLhUSO6PSaGmvZY+Rn6NYhos2WcK6LHW0F3GDjNDE4tm57L6H/6EMP8rYj61GFW0elCSspLtXXUcmGurjYRFLAUizQ0ihjLW5yIWt8J52wsTmrbIzX5EuR5eDLKNu1rVJK/mO6yIDjgIQntNczSoxPwgX5fqCjuU10wlCjSu36Nta1ujhwl32ErOD4eoNMbyJwY5sx5eq1yN194v+Q99hgbmN/7QrDxQ71mdgSUt88vWJd7PYBYJ/Ni0MNlO4HhLlK4gXqbkPl2QFpassONDyUqgvF7UUkP0/SCCH5JyG2MnBf3CVZ/ZcZyBme0AzaFbd7m3w7gieiMagF6m13hMLQR4AClVCvSjkpTiwlLBBLgdWi7P88CtpfE175MjuQSc8dRDbHyY07yYb5RK9iH9vjkbveCSqlSMQNVT0J0xkr7gAA+htFgDwyuI05W3YrtyXDO98XGj2FSSe3PKQjAhJ8z/kTUZE7KjiKcHlES6Ir0WfkEB8O0z7VLqEdYul96C9j7CFoFOQV8pgQKkZxOPnpCGIMj4TM+pT+d6nDP/FqtXAZ4I8KvHvPikVYpUEDuUIZ5DtwQIECqI6MGDeM6g3FHvc+PqdekPUEsycgyo92u9cIsV1wyHFhrT7W4zO674f+4flGyktWvMaHNg2VhMnvbFdxxOh7ZIYsBwWsrAx4edI3IRb7Ljemy+kGEwTE/HTSRSS9lXSO6Ytf57zo+Nz6XYAdxePy6/K7hFQBy/XLK+PhnpPo93qt26/jM+CKEuD2WE9PlW/JvI/wOo/PV3OyIfUEO2W5MzCeALF6FHUT4DtCS/L5ebaENrasu+i+2L9TEpcFNpUv+hwDkzLt9REpi17vqBQ2JV5iLX9F4NH6OTCqOJLt2ci/M4vKXDybq2XOloHAZHVgXz0SrCnj1YbFKW4Tf4CQL8Js7CKI0nHcmn3RO2IRbMrUaNLeOtmCKhreBsTX904OU2DDwrCxlAIb2m2zwWHf+8K+HjWpTz3OEOCv2o8dQCdOHOWrOotieuYPYdO3sjbkI8s8Oq14MY7BF+M9A9qfZgjbzY3rILcWL/Voi664oNwKnt1VzA/4lxkUhSwhfY8BCiDaWk7Zfx46ZmyU8qn49yIS6NmqXcBQpRNIItegKxll6rdtITNQo8YnrQPUDFOsgjq9Yf8C+k07rtEVsuIpnh+kXL4p8/6zx5yAjE8Qlta3FnzY6kci2WFpMT+XimeNkrp5CKlBE3MEi6wVyly0ARDWDqcBWCF4BG/lMdsyMQydQcTWtyRMZCCAMq3ZfubPqFbgcAlBcHfY8K/pyj+wsuc92f3MI2mxUashNupkBSe9kPm/mp8oUg02V9ACU3bJFu7IhPZcKw7iNDv739Hnw62XHpU2DKLVfVMd4NOi01NPaAAcJNCjw/nCF3E/rCjMAnQN2zlecywqs0Xyy1YSk0IEPXzoqfktaCLRXrZeKl5DEa5sKGP5Q3tWT17fEwNW2RmW+Y89OokzQlYAwElmH+d3Qws7HfweMCctB4bCXkwjQSUWHLBMHhe+jHtLO5wlZp+z6IGiUYVCQZSjkgM+qLYae/m1FdmOafGuVnA9RcW5W17TWp4EdAokDrLM43srDAz51ro06B8v0P2PMGTd"},{"id":"CSBCDQAG25TT2PX4","algorithm":"ES256","clientId":"stored","state":"next","since":"2090-01-15T12:00:00Z","public":"MFkwEwYHKoZIzj0CAQYIKoZIzj0DAQcDQgAEsH6TO2sej+GLCuls/AMg2NYplp7Kjfg4PF/aW2eKUPt9/MLGOaXv0TgDKIxayZgaw+1UB0upgPe1z4gZUwnY6w==","sealedPrivate":"IeUybS9bS7Fzcqc9B4kwyY4TgmCsL4a3YxeUy7E3+hBg5ajwSEMATsZTHY1CTI2uGWcxQzU5fVGhmyY+la77GWD4H3v4gV/KD7ab/mCQ0hUBbgVAAcXEvbpHsxpbnHnGa/sMnJszTx5pnXwhvfmdVXuprrEJ6mnI3O5O+TD/H3CLOCSWvAAqNubZq8/3g34l/L63TDjEF/Xc3WE00dz0UGnEB8C1Qg=="}]}');
INSERT INTO tollgate.locks VALUES ('left by a crash', 1200044048456448, 3788164830000, '{"_id":"left by a crash","revision":1200044048456448,"expiresAt":"2090-01-15T12:00:30Z"}');
INSERT INTO tollgate.logout_watches VALUES ('01a2a970-4af9-702d-baab-d7f4f452d97a partner', 3807422402104867, NULL, '{"_id":"01a2a970-4af9-702d-baab-d7f4f452d97a partner","revision":3807422402104867,"sessionId":"01a2a970-4af9-702d-baab-d7f4f452d97a","userId":"01a2a970-4427-75a4-b9f4-e38883d6e3d5","clientId":"partner","checkAt":"2090-01-15T12:00:20Z"}');
INSERT INTO tollgate.passkeys VALUES ('01a2a970-4a12-72f4-931d-a4556a771d43', 661116300052640, NULL, '{"_id":"01a2a970-4a12-72f4-931d-a4556a771d43","revision":661116300052640,"userId":"01a2a970-4800-7b08-b8d1-28687da2631c","name":"Laptop","credentialId":"Jgn1lbddFuHzZkrhVa2l2A==","publicKey":"pAEBAycgBiFYICYJ9ZW3XRbh82ZK4VWtpdgvAGrCdaXDeHyqNkc6Pf7H","signCount":7,"backupEligible":true,"createdAt":"2090-01-15T12:00:00Z","lastUsedAt":"2090-01-15T12:00:00Z"}');
INSERT INTO tollgate.past_catalogues VALUES ('0000000002', 2249079984443747, NULL, '{"_id":"0000000002","revision":2249079984443747,"version":2,"defaultPlan":"free","plans":[{"id":"free","name":"Free","stripePrices":[],"quota":{"batch":10},"features":[],"trialDays":14},{"id":"deal-500","name":"Deal","stripePrices":["price_500"],"quota":{},"quotaPeriod":"month","features":[],"hidden":true,"metadata":{"$a.b":1}},{"id":"deal-1000","name":"Deal","stripePrices":["price_1000"],"quota":{},"quotaPeriod":"month","features":[],"hidden":true,"metadata":{"$a.b":1}},{"id":"pro","name":"Pro","stripePrices":["price_pro"],"quota":{"batch":1000,"live":-1},"features":["diarization"],"rateLimits":[{"limit":100,"per":"1s"}],"maxSessions":9}],"creditPacks":[{"id":"small","name":"Small","stripePrice":"price_pack","meter":"batch","amount":100}],"retired":[{"plan":"deal-500","at":"2090-01-15T12:00:00Z"},{"plan":"deal-500","price":"price_500","at":"2090-01-15T12:00:00Z"}],"whole":true,"savedAt":"2090-01-15T12:00:00Z","savedBy":"client:operator"}');
INSERT INTO tollgate.past_catalogues VALUES ('0000000001', 598426537889040, NULL, '{"_id":"0000000001","revision":598426537889040,"version":1,"defaultPlan":"free","plans":[{"id":"free","name":"Free","stripePrices":[],"quota":{"batch":10},"features":[],"trialDays":14},{"id":"deal-500","name":"Deal","stripePrices":["price_500"],"quota":{},"quotaPeriod":"month","features":[],"hidden":true,"metadata":{"$a.b":1}},{"id":"pro","name":"Pro","stripePrices":["price_pro"],"quota":{"batch":500,"live":-1},"features":["diarization"],"rateLimits":[{"limit":100,"per":"1s"}],"maxSessions":9}],"creditPacks":[{"id":"small","name":"Small","stripePrice":"price_pack","meter":"batch","amount":100}],"whole":true,"savedAt":"2090-01-15T12:00:00Z","savedBy":"client:operator"}');
INSERT INTO tollgate.purchases VALUES ('cs_test_XTCRDPZUBFNC5BRH', 4240236277343456, 3803716800000, '{"_id":"cs_test_XTCRDPZUBFNC5BRH","revision":4240236277343456,"expiresAt":"2090-07-14T12:00:00Z","accountId":"01a2a970-4427-75a4-b9f4-e38883d6e3d5","state":"open","pack":{"id":"small","name":"Small","stripePrice":"price_pack","meter":"batch","amount":100},"openedAt":"2090-01-15T12:00:00Z","paymentId":""}');
INSERT INTO tollgate.pushed_requests VALUES ('gi967h4qP15WJ-COq9bpHUDR5zHhcVe33o7y3T7BUd4', 3829047168656597, 3788164890000, '{"_id":"gi967h4qP15WJ-COq9bpHUDR5zHhcVe33o7y3T7BUd4","revision":3829047168656597,"expiresAt":"2090-01-15T12:01:30Z","sealed":"tbTSwUfsDNhbuHQnOAFpbXhakfZcOqRlususAIY1rroB2P7fh24qKvqg-EvTqFqCI4e71FXfL6KReepFENeiicFwN7e2z-7uFs2KdIqXwhc_xzRqS_jh4gJa77dJCdvJxR24Pmlelic-T-A4kl2_7TA69W-amXIrak5TquOz4bkYsBNWSXxZLk7_pqtDWIDS-mKposYSuvPc70VYEtAI_flxra7mhqwK-4wcMwvx22aWF40W70rW2CpbXd5BxX7ZIBYsmVpaGQDNHI18jtD6Ecfinq5ywfs8Y6GP978soRZBXQOX6nZLE6GvrqQ-gfXgMELju0vjbhx_bf5Rv_hehe5CUGD634Uf1dCzYbkbYxWZu6t0PjfWhlOLb3BLMA9_Nxqg472RH-xAg0G43kdmbKn_8OCGHdRY-sRuLPh7asCplF0bo6W9jPU"}');
INSERT INTO tollgate.revoked_tokens VALUES ('J5CO4NSSUZIOBDQOZN4H5DID3K', 2362242952230611, 3788168460000, '{"_id":"J5CO4NSSUZIOBDQOZN4H5DID3K","revision":2362242952230611,"expiresAt":"2090-01-15T13:01:00Z","reason":"manual","actor":"client:stored","at":"2090-01-15T12:00:00Z"}');
INSERT INTO tollgate.secrets VALUES ('root', 344312158144354, NULL, '{"_id":"root","revision":344312158144354,"sealed":"PvAiZmRgxrTm7vnuebp28rRUv3n4A2gjaevQ8BXHEgKLtVZiqOEO2IZSDb+0ObaaT98nOwRkJq6AnWOIgTk8zVK6bMEPbi0="}');
INSERT INTO tollgate.sessions VALUES ('01a2a970-5886-7150-b3f2-82ee343eac30', 2348613152255701, 3790757100000, '{"_id":"01a2a970-5886-7150-b3f2-82ee343eac30","revision":2348613152255701,"expiresAt":"2090-02-14T12:05:00Z","userId":"01a2a970-5668-7c71-b44b-7383cfda5b07","device":{},"authTime":"2090-01-15T12:00:00Z","amr":["pwd"],"createdAt":"2090-01-15T12:00:00Z","lastUsedAt":"2090-01-15T12:00:00Z","revoked":{"reason":"manual","actor":"client:operator","at":"2090-01-15T12:00:00Z"},"state":"ended"}');
INSERT INTO tollgate.sessions VALUES ('01a2a970-4a5c-791d-ab3f-752ff0ba0a0c', 748502793594887, 3790757100000, '{"_id":"01a2a970-4a5c-791d-ab3f-752ff0ba0a0c","revision":748502793594887,"expiresAt":"2090-02-14T12:05:00Z","userId":"01a2a970-4a3d-73be-a285-ce350cea2f8a","device":{"userAgent":"Go-http-client/1.1","ip":"127.0.0.1"},"authTime":"2090-01-15T12:00:00Z","amr":["fed"],"createdAt":"2090-01-15T12:00:00Z","lastUsedAt":"2090-01-15T12:00:00Z","state":"live"}');
INSERT INTO tollgate.sessions VALUES ('01a2a970-4af9-702d-baab-d7f4f452d97a', 3486317782736973, 3790756800000, '{"_id":"01a2a970-4af9-702d-baab-d7f4f452d97a","revision":3486317782736973,"expiresAt":"2090-02-14T12:00:00Z","userId":"01a2a970-4427-75a4-b9f4-e38883d6e3d5","device":{"userAgent":"Go-http-client/1.1","ip":"127.0.0.1","deviceId":"device-1"},"authTime":"2090-01-15T12:00:00Z","amr":["pwd"],"cookieHash":"VB+8Gb7g+uS3ATbfDEd92cCaRtJ7w2plE2odgNQl5Bs=","cookieUntil":"2090-02-14T12:00:00Z","createdAt":"2090-01-15T12:00:00Z","lastUsedAt":"2090-01-15T12:00:00Z","state":"live"}');
INSERT INTO tollgate.sessions VALUES ('01a2a970-4c44-7876-828f-69f2383a49e9', 4359111241880440, 3790757100000, '{"_id":"01a2a970-4c44-7876-828f-69f2383a49e9","revision":4359111241880440,"expiresAt":"2090-02-14T12:05:00Z","userId":"01a2a970-4427-75a4-b9f4-e38883d6e3d5","device":{"userAgent":"Go-http-client/1.1","ip":"127.0.0.1"},"authTime":"2090-01-15T12:00:00Z","amr":["pwd"],"createdAt":"2090-01-15T12:00:00.001Z","lastUsedAt":"2090-01-15T12:00:00Z","state":"live"}');
INSERT INTO tollgate.sessions VALUES ('01a2a970-4e33-7efe-afe0-9e59531c89a5', 1159546671365784, 3790757100000, '{"_id":"01a2a970-4e33-7efe-afe0-9e59531c89a5","revision":1159546671365784,"expiresAt":"2090-02-14T12:05:00Z","userId":"01a2a970-4427-75a4-b9f4-e38883d6e3d5","device":{"userAgent":"Go-http-client/1.1","ip":"127.0.0.1"},"authTime":"2090-01-15T12:00:00Z","amr":["pwd"],"createdAt":"2090-01-15T12:00:00.002Z","lastUsedAt":"2090-01-15T12:00:00Z","revoked":{"reason":"logout","actor":"user:01a2a970-4427-75a4-b9f4-e38883d6e3d5","at":"2090-01-15T12:00:00Z"},"state":"ended"}');
INSERT INTO tollgate.sessions VALUES ('01a2a970-4e99-74a8-972f-a732c43c30d6', 3399056636466081, 3790757100000, '{"_id":"01a2a970-4e99-74a8-972f-a732c43c30d6","revision":3399056636466081,"expiresAt":"2090-02-14T12:05:00Z","userId":"01a2a970-4d04-72b9-8ad4-8a5501788057","device":{"userAgent":"Go-http-client/1.1","ip":"127.0.0.1"},"authTime":"2090-01-15T12:00:00Z","amr":["pwd"],"createdAt":"2090-01-15T12:00:00Z","lastUsedAt":"2090-01-15T12:00:00Z","revoked":{"reason":"admin_action","actor":"client:operator","at":"2090-01-15T12:00:00Z"},"state":"ended"}');
INSERT INTO tollgate.sessions VALUES ('01a2a970-5370-78d3-bf9e-39c1b6960b8a', 1807373284939044, 3790757100000, '{"_id":"01a2a970-5370-78d3-bf9e-39c1b6960b8a","revision":1807373284939044,"expiresAt":"2090-02-14T12:05:00Z","userId":"01a2a970-51a1-7d74-b7b7-0f5c9ae0a385","device":{"userAgent":"Go-http-client/1.1","ip":"127.0.0.1"},"authTime":"2090-01-15T12:00:00Z","amr":["pwd"],"createdAt":"2090-01-15T12:00:00Z","lastUsedAt":"2090-01-15T12:00:00Z","state":"live"}');
INSERT INTO tollgate.sessions VALUES ('01a2a970-55ca-79db-972c-661546985afc', 1134199216916654, 3790757100000, '{"_id":"01a2a970-55ca-79db-972c-661546985afc","revision":1134199216916654,"expiresAt":"2090-02-14T12:05:00Z","userId":"01a2a970-51a1-7d74-b7b7-0f5c9ae0a385","device":{"userAgent":"Go-http-client/1.1","ip":"127.0.0.1"},"authTime":"2090-01-15T12:00:00Z","amr":["pwd"],"createdAt":"2090-01-15T12:00:00.001Z","lastUsedAt":"2090-01-15T12:00:00Z","state":"live"}');
INSERT INTO tollgate.sessions VALUES ('01a2a970-495c-7f07-8a5f-64e50e337e3c', 2436742535231102, 3790757100000, '{"_id":"01a2a970-495c-7f07-8a5f-64e50e337e3c","revision":2436742535231102,"expiresAt":"2090-02-14T12:05:00Z","userId":"01a2a970-4800-7b08-b8d1-28687da2631c","device":{"userAgent":"Go-http-client/1.1","ip":"127.0.0.1"},"authTime":"2090-01-15T12:00:00Z","amr":["pwd"],"createdAt":"2090-01-15T12:00:00Z","lastUsedAt":"2090-01-15T12:00:00Z","state":"live"}');
INSERT INTO tollgate.sign_ups VALUES ('9Qqi3Ul-cqE9hRyOeHTFnoi4MR6D8too_-eu_Q6s2zk', 1832975512471543, 3788251200000, '{"_id":"9Qqi3Ul-cqE9hRyOeHTFnoi4MR6D8too_-eu_Q6s2zk","revision":1832975512471543,"expiresAt":"2090-01-16T12:00:00Z","email":"new@example.com","name":"Test User","passwordHash":"$argon2id$v=19$m=19456,t=2,p=1$MXfEcO5dtrjhavZtdpLZ+w$22Ic5MN1ow9VXigoux1vQ/JxdN7oGqlw3uFI1vYxqiA","browser":"","network":"ANmTZl0rOF6KwNYtHbqayzJqyT_fVbXxMSvwLux0ySc","createdAt":"2090-01-15T12:00:00Z"}');
INSERT INTO tollgate.sign_ups VALUES ('mW538-cB9KH5kpyZCatMwx7PksH5IPCbxmbpgNpTHRI', 2900392151805533, 3788251200000, '{"_id":"mW538-cB9KH5kpyZCatMwx7PksH5IPCbxmbpgNpTHRI","revision":2900392151805533,"expiresAt":"2090-01-16T12:00:00Z","email":"queued@example.com","passwordHash":"$argon2id$v=19$m=19456,t=2,p=1$1M8Mav3Y90EJKGqrVKGxNg$WvPwV+iBGq3E2YeOWaDuheE1b/rD2GDU5qrAJqi6Qzc","browser":"","network":"ANmTZl0rOF6KwNYtHbqayzJqyT_fVbXxMSvwLux0ySc","createdAt":"2090-01-15T12:00:00Z"}');
INSERT INTO tollgate.spent_values VALUES ('id-token:_E34C8u6IzMcq8fxYqpqHsvqHzH4oTFNTQ9XwQqAvu4', 418789085001747, 3788168700000, '{"_id":"id-token:_E34C8u6IzMcq8fxYqpqHsvqHzH4oTFNTQ9XwQqAvu4","revision":418789085001747,"expiresAt":"2090-01-15T13:05:00Z"}');
INSERT INTO tollgate.spent_values VALUES ('a value', 3735049608011215, 3788168400000, '{"_id":"a value","revision":3735049608011215,"expiresAt":"2090-01-15T13:00:00Z"}');
INSERT INTO tollgate.subscribers VALUES ('01a2a970-4800-7b08-b8d1-28687da2631c', 3638603735970094, NULL, '{"_id":"01a2a970-4800-7b08-b8d1-28687da2631c","revision":3638603735970094,"customerKey":" 01a2a970-4800-7b08-b8d1-28687da2631c","grant":{"plan":"pro","until":"2091-01-15T12:00:00Z"},"plan":"pro","unknownPrice":"","reviewAt":"2091-01-15T12:00:00Z"}');
INSERT INTO tollgate.subscribers VALUES ('01a2a970-4427-75a4-b9f4-e38883d6e3d5', 1205362770376990, NULL, '{"_id":"01a2a970-4427-75a4-b9f4-e38883d6e3d5","revision":1205362770376990,"customerId":"cus_M4V5XMF3G4M72FK6","customerKey":"cus_M4V5XMF3G4M72FK6","subscriptions":[{"id":"sub_O3SOYX6LSMB3LAJY","status":"active","prices":["price_pro"],"created":3788164800,"periodStart":3788164800,"periodEnd":3790843200,"cancelAt":3790843200,"trialEnd":3788164800}],"checkoutId":"cs_test_XTCRDPZUBFNC5BRH","syncsBegun":2,"syncStored":2,"plan":"pro","unknownPrice":"","reviewAt":"2090-02-15T12:00:00Z"}');
INSERT INTO tollgate.team_invitations VALUES ('xZSkEnZbDBGu-4hAGbBE-4WfMz4KXuIme462KM_EzOg', 3556569906440992, 3788769600000, '{"_id":"xZSkEnZbDBGu-4hAGbBE-4WfMz4KXuIme462KM_EzOg","revision":3556569906440992,"expiresAt":"2090-01-22T12:00:00Z","teamId":"team_01a2a970-53d6-74fd-a8ea-a743e5cb5251","email":"invited@example.com","emailKey":"invited@example.com","role":"admin","invitedBy":"01a2a970-51a1-7d74-b7b7-0f5c9ae0a385","inviterEpoch":"UWWFSADFET","createdAt":"2090-01-15T12:00:00Z"}');
INSERT INTO tollgate.team_members VALUES ('team_01a2a970-53d6-74fd-a8ea-a743e5cb5251 01a2a970-51a1-7d74-b7b7-0f5c9ae0a385', 3331763824237235, NULL, '{"_id":"team_01a2a970-53d6-74fd-a8ea-a743e5cb5251 01a2a970-51a1-7d74-b7b7-0f5c9ae0a385","revision":3331763824237235,"teamId":"team_01a2a970-53d6-74fd-a8ea-a743e5cb5251","userId":"01a2a970-51a1-7d74-b7b7-0f5c9ae0a385","role":"owner","epoch":"UWWFSADFET","joinedAt":"2090-01-15T12:00:00Z"}');
INSERT INTO tollgate.teams VALUES ('team_01a2a970-53d6-74fd-a8ea-a743e5cb5251', 2384990433760648, NULL, '{"_id":"team_01a2a970-53d6-74fd-a8ea-a743e5cb5251","revision":2384990433760648,"name":"Tëst ''Team'' 試","nameKey":"tëst ''team'' 試","billingEmail":"founder@example.com","sponsorId":"01a2a970-51a1-7d74-b7b7-0f5c9ae0a385","freeSince":"2090-01-15T12:00:00Z","createdAt":"2090-01-15T12:00:00Z"}');
INSERT INTO tollgate.trials VALUES ('PJuEAYtWBTFuunzScgB98tcidrnY7CExgHoyfMipCBE', 552416048901811, 3819700800000, '{"_id":"PJuEAYtWBTFuunzScgB98tcidrnY7CExgHoyfMipCBE","revision":552416048901811,"expiresAt":"2091-01-15T12:00:00Z","since":"2090-01-15T12:00:00Z","usage":{"period":"own-3788164800","used":{}}}');
INSERT INTO tollgate.usage VALUES ('team_01a2a970-53d6-74fd-a8ea-a743e5cb5251', 4173728565945731, NULL, '{"_id":"team_01a2a970-53d6-74fd-a8ea-a743e5cb5251","revision":4173728565945731,"periods":[{"period":"own-3788164800","used":{"batch":10},"reached":{"batch":100}}],"recent":[{"key":"0EYYZdu6b86Agc-C5BdPw6aB","content":"rhJOPzdS","until":3788769600,"by":"service","charge":{"meter":"batch","amount":10,"period":"own-3788164800","service":"speech-api","date":"2090-01-15"}}],"day":{"date":"2090-01-15","tallies":[{"meter":"batch","amount":10}]},"news":[{"id":"01a2a970-55ec-77a4-b2f7-a0b44db87466","at":"2090-01-15T12:00:00Z","meter":"batch","amount":10,"percent":100,"limit":10}]}');
INSERT INTO tollgate.usage VALUES ('01a2a970-4427-75a4-b9f4-e38883d6e3d5', 3713766976874129, NULL, '{"_id":"01a2a970-4427-75a4-b9f4-e38883d6e3d5","revision":3713766976874129,"periods":[{"period":"billed-3788164800","used":{"batch":100}}],"recent":[{"key":"IU3bOhUw1YtJLSzTXsiSPMbP","content":"rhJOPzdS","until":3788769600,"by":"service","charge":{"meter":"batch","amount":10,"period":"billed-3788164800","service":"speech-api","date":"2090-01-15"}},{"key":"e5BVJUdM-YUvyymK2cGuL_fK","content":"rhJOPzdS","until":3788769600,"by":"service","charge":{"meter":"batch","amount":10,"period":"billed-3788164800","service":"speech-api","date":"2090-01-15"}}],"day":{"date":"2090-01-15","tallies":[{"meter":"batch","amount":100}]}}');
INSERT INTO tollgate.usage VALUES ('01a2a970-4610-77c0-9a6b-a106fb537fff', 2989717256694184, NULL, '{"_id":"01a2a970-4610-77c0-9a6b-a106fb537fff","revision":2989717256694184,"periods":[{"period":"own-3788164800","used":{"batch":10},"reached":{"batch":100}}],"recent":[{"key":"6f_0CiNQqPDL0qYca48tMZud","content":"ILR6IXkf","until":32503680000,"by":"gift"},{"key":"vDCf1gLHuCONYvDAa00hJGjQ","content":"rhJOPzdS","until":3788769600,"by":"service","charge":{"meter":"batch","amount":10,"period":"own-3788164800","service":"speech-api","date":"2090-01-15"}}],"day":{"date":"2090-01-15","tallies":[{"meter":"batch","amount":10}]},"credits":[{"id":"QB22KQa5MiXIwIJ9","meter":"batch","amount":5,"left":5}],"news":[{"id":"01a2a970-46b8-70e7-9756-783cead8193d","at":"2090-01-15T12:00:00Z","meter":"batch","amount":5},{"id":"01a2a970-4732-7e6f-bf1f-f61c14e0a0db","at":"2090-01-15T12:00:00Z","meter":"batch","amount":10,"percent":100,"limit":10}],"Periods":true}');
INSERT INTO tollgate.usage VALUES ('01a2a970-51a1-7d74-b7b7-0f5c9ae0a385', 2964596702675223, NULL, '{"_id":"01a2a970-51a1-7d74-b7b7-0f5c9ae0a385","revision":2964596702675223,"periods":[{"period":"own-3788164800","used":{" team_01a2a970-53d6-74fd-a8ea-a743e5cb5251/0 batch":10,"batch":10}}],"recent":null}');
INSERT INTO tollgate.usage_months VALUES ('2090-01 01a2a970-4610-77c0-9a6b-a106fb537fff', 69159124788284, 3824150400000, '{"_id":"2090-01 01a2a970-4610-77c0-9a6b-a106fb537fff","revision":69159124788284,"expiresAt":"2091-03-08T00:00:00Z","accountId":"01a2a970-4610-77c0-9a6b-a106fb537fff","days":[{"date":"2090-01-14","tallies":[{"meter":"batch","amount":1}],"revision":2989717256694183}]}');
INSERT INTO tollgate.usage_receipts VALUES ('EMcW0TOvTV3bAFO55fVurh_h', 3948387727125158, 3788769600000, '{"_id":"EMcW0TOvTV3bAFO55fVurh_h","revision":3948387727125158,"expiresAt":"2090-01-22T12:00:00Z","content":"rhJOPzdS","by":"service","charge":{"meter":"batch","amount":10,"period":"billed-3788164800","service":"speech-api","date":"2090-01-15"}}');
INSERT INTO tollgate.usage_receipts VALUES ('7damveu29zJjVPWfdgac1Hn2', 334862877450326, 3788769600000, '{"_id":"7damveu29zJjVPWfdgac1Hn2","revision":334862877450326,"expiresAt":"2090-01-22T12:00:00Z","content":"rhJOPzdS","by":"service","charge":{"meter":"batch","amount":10,"period":"billed-3788164800","service":"speech-api","date":"2090-01-15"}}');
INSERT INTO tollgate.usage_receipts VALUES ('E5U2a4iC1afVHDP-nO4wrvhg', 3737230325265957, 3788769600000, '{"_id":"E5U2a4iC1afVHDP-nO4wrvhg","revision":3737230325265957,"expiresAt":"2090-01-22T12:00:00Z","content":"rhJOPzdS","by":"service","charge":{"meter":"batch","amount":10,"period":"billed-3788164800","service":"speech-api","date":"2090-01-15"}}');
INSERT INTO tollgate.usage_receipts VALUES ('JY1bg8LbTgwsgM2K0mtUW6Sy', 3255337314334105, 3788769600000, '{"_id":"JY1bg8LbTgwsgM2K0mtUW6Sy","revision":3255337314334105,"expiresAt":"2090-01-22T12:00:00Z","content":"rhJOPzdS","by":"service","charge":{"meter":"batch","amount":10,"period":"billed-3788164800","service":"speech-api","date":"2090-01-15"}}');
INSERT INTO tollgate.usage_receipts VALUES ('HdC4iZ19JF7g7bJjb9k8m7qm', 305886872669422, 3788769600000, '{"_id":"HdC4iZ19JF7g7bJjb9k8m7qm","revision":305886872669422,"expiresAt":"2090-01-22T12:00:00Z","content":"rhJOPzdS","by":"service","charge":{"meter":"batch","amount":10,"period":"billed-3788164800","service":"speech-api","date":"2090-01-15"}}');
INSERT INTO tollgate.usage_receipts VALUES ('RHDDfA4HRoE_v4aN4dcpJrAX', 1427110100836067, 3788769600000, '{"_id":"RHDDfA4HRoE_v4aN4dcpJrAX","revision":1427110100836067,"expiresAt":"2090-01-22T12:00:00Z","content":"rhJOPzdS","by":"service","charge":{"meter":"batch","amount":10,"period":"billed-3788164800","service":"speech-api","date":"2090-01-15"}}');
INSERT INTO tollgate.usage_receipts VALUES ('_IrxUF-v3k5nMYxJuvwm-Yf6', 1473527040787993, 3788769600000, '{"_id":"_IrxUF-v3k5nMYxJuvwm-Yf6","revision":1473527040787993,"expiresAt":"2090-01-22T12:00:00Z","content":"rhJOPzdS","by":"service","charge":{"meter":"batch","amount":10,"period":"billed-3788164800","service":"speech-api","date":"2090-01-15"}}');
INSERT INTO tollgate.usage_receipts VALUES ('h-GARNrlVvMh5KdLRDmiCmZ-', 1667942485690286, 3788769600000, '{"_id":"h-GARNrlVvMh5KdLRDmiCmZ-","revision":1667942485690286,"expiresAt":"2090-01-22T12:00:00Z","content":"rhJOPzdS","by":"service","charge":{"meter":"batch","amount":10,"period":"billed-3788164800","service":"speech-api","date":"2090-01-15"}}');
INSERT INTO tollgate.users VALUES ('01a2a970-4427-75a4-b9f4-e38883d6e3d5', 887800161585147, NULL, '{"_id":"01a2a970-4427-75a4-b9f4-e38883d6e3d5","revision":887800161585147,"email":"payer@example.com","emailKey":"payer@example.com","emailVerified":true,"name":"Tëst ''User'' 試","role":"user","passwordHash":"$argon2id$v=19$m=19456,t=2,p=1$nqBwSEBCmAHUy01sQaNaHQ$F7UsWOfaZisBC+muV9JI5QtURA0u6xQ8oBb60eomOoU","credentialVersion":0,"createdAt":"2090-01-15T12:00:00Z"}');
INSERT INTO tollgate.users VALUES ('01a2a970-61ec-766b-935e-5cb74cd07f9c', 1024689004412818, NULL, '{"_id":"01a2a970-61ec-766b-935e-5cb74cd07f9c","revision":1024689004412818,"email":"announced@example.com","emailKey":"announced@example.com","emailVerified":true,"name":"Tëst ''User'' 試","role":"user","passwordHash":"$argon2id$v=19$m=19456,t=2,p=1$duAdehkRlGPqa1H+9fJgEw$FoW3oOLPNuXBfbWsI7jlE8L1XoHtRIj52adJmJCEA7I","credentialVersion":0,"createdAt":"2090-01-15T12:00:00Z","lastEvent":"01a2a970-645b-78b4-830b-7f2d73d82e30"}');
INSERT INTO tollgate.users VALUES ('01a2a970-4610-77c0-9a6b-a106fb537fff', 3214904309532659, NULL, '{"_id":"01a2a970-4610-77c0-9a6b-a106fb537fff","revision":3214904309532659,"email":"saver@example.com","emailKey":"saver@example.com","emailVerified":true,"name":"Tëst ''User'' 試","role":"user","passwordHash":"$argon2id$v=19$m=19456,t=2,p=1$EfBaiu/O91nWlHz7BxTCYw$PrIvQHGOGD1PT6WD7HBIIy9s5MVIRiY8wM5SSbRq6r0","credentialVersion":0,"createdAt":"2090-01-15T12:00:00Z"}');
INSERT INTO tollgate.users VALUES ('01a2a970-4800-7b08-b8d1-28687da2631c', 4440006793349217, NULL, '{"_id":"01a2a970-4800-7b08-b8d1-28687da2631c","revision":4440006793349217,"email":"careful@example.com","emailKey":"careful@example.com","emailVerified":true,"name":"Tëst ''User'' 試","role":"user","passwordHash":"$argon2id$v=19$m=19456,t=2,p=1$EgddvU1s3WgwMilRMWOe/A$PUKKhBb87R+CdKFs7aaY5dZVvhJJCgor40RLZd/YYLs","credentialVersion":1,"createdAt":"2090-01-15T12:00:00Z"}');
INSERT INTO tollgate.users VALUES ('01a2a970-4a3d-73be-a285-ce350cea2f8a', 2634912928252478, NULL, '{"_id":"01a2a970-4a3d-73be-a285-ce350cea2f8a","revision":2634912928252478,"email":"linked@example.com","emailKey":"linked@example.com","emailVerified":true,"name":"","role":"user","methods":["identity:zo_9YiSNtZ1V3A_BDGZ9gOY7TOfUl51XA6o5oQUlXv8"],"credentialVersion":0,"createdAt":"2090-01-15T12:00:00Z"}');
INSERT INTO tollgate.users VALUES ('01a2a970-4d04-72b9-8ad4-8a5501788057', 1399668017225385, NULL, '{"_id":"01a2a970-4d04-72b9-8ad4-8a5501788057","revision":1399668017225385,"email":"disabled@example.com","emailKey":"disabled@example.com","emailVerified":true,"name":"Tëst ''User'' 試","role":"user","passwordHash":"$argon2id$v=19$m=19456,t=2,p=1$LlQ+XmcdrPEXUczS8++rtg$Vn4JXHylppIPz4XDNzwTOBHTD12CJNeC0OvDGhnjzLg","credentialVersion":0,"disabled":true,"createdAt":"2090-01-15T12:00:00Z"}');
INSERT INTO tollgate.users VALUES ('01a2a970-51a1-7d74-b7b7-0f5c9ae0a385', 1967595567224458, NULL, '{"_id":"01a2a970-51a1-7d74-b7b7-0f5c9ae0a385","revision":1967595567224458,"email":"founder@example.com","emailKey":"founder@example.com","emailVerified":true,"name":"Tëst ''User'' 試","role":"user","passwordHash":"$argon2id$v=19$m=19456,t=2,p=1$waLRv8VSpijtU4w7R77xWg$D1cOXbktt95VDQz+wDpEnbC6aoLAV65Cbh5wAkda2Fs","credentialVersion":0,"createdAt":"2090-01-15T12:00:00Z","metadata":{"$a.b":1},"Methods":true}');
INSERT INTO tollgate.users VALUES ('01a2a970-5d78-7bb7-a7cc-e569d84163e2', 1140639226572008, NULL, '{"_id":"01a2a970-5d78-7bb7-a7cc-e569d84163e2","revision":1140639226572008,"email":"forgetful@example.com","emailKey":"forgetful@example.com","emailVerified":true,"name":"Tëst ''User'' 試","role":"user","passwordHash":"$argon2id$v=19$m=19456,t=2,p=1$tPp4gX4e9nP4GoRyWDHchg$zdMn2kfPacw3w1IVEV+MgE2lp2IrE8puGirXZfOSZqE","credentialVersion":0,"createdAt":"2090-01-15T12:00:00Z"}');
INSERT INTO tollgate.webhook_deliveries VALUES ('dlv_afa3c43234419cc784f7817c', 2013147731777488, 3790756800000, '{"_id":"dlv_afa3c43234419cc784f7817c","revision":2013147731777488,"expiresAt":"2090-02-14T12:00:00Z","endpointId":"whe_bd0889e17a4714813a000357","messageId":"msg_120ca7b7f41a882023fd20f4","type":"user.created","accountId":"01a2a970-61ec-766b-935e-5cb74cd07f9c","body":"Ha37g4CxcUp7swqQ1YL109CXzs6/1dIU+4hikznHJGV/yWhwav1bX5rwg8ZBy9uQgmXL1Ml7JvDMpY9WjNIYIX1aX26XuAkAAe393thzyzDKuxX2RK2uOKPp5Xk24xBJ0Nh66W2ESBDTpY4+LeMfvy6cgwhAcxT+tfAwUDSt3LhjcvQazDWpTiC4Ss9J7z84QN8Zq5QoUdJQgZlyp7GLVI0o72NgBE6B9h1DbzKxMyFHZdqJu9vuqYWtmtrsWAmf9pQyMnGf5lJvc+j8t6b5/KAxcSdSe/tCigaY6J+RDChsWGLHhGJ1AMsEqz3E4v6Il5Ccf764/zeGVte4gr2yzy2iCyx6c1NbTW0ckRvT8G8oYqFNAWfEi5ORqPZPSPvCOIlocWEQkXAbM3TKi/qiIg==","state":"pending","attempts":0,"nextAttemptAt":"2090-01-15T12:00:00Z","createdAt":"2090-01-15T12:00:00Z"}');
INSERT INTO tollgate.webhook_endpoints VALUES ('all', 2837760911954060, NULL, '{"_id":"all","revision":2837760911954060,"added":[{"id":"whe_bd0889e17a4714813a000357","sealed":"rvGh9SAabcc61qEptj17benVYAjcDvtk4Xgq20QKtX97Bqxlipg3RE6eSBaA4vvclk3NgHB0O0c25BCYkfGNyp+45n8c2HOww8IetT96ivQNmfEvLg2BU5/riCzTQUK68npEYbtRqT7G6Ofoo/EArnlXAEYqgkRoyFcXWBsaA+Snbw==","events":["user.created"],"createdAt":"2090-01-15T12:00:00Z"}]}');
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
