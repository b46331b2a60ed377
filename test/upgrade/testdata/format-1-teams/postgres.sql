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
INSERT INTO tollgate.account_choices VALUES ('dashboard 01a2aa57-be77-7aca-bd96-5fe259a330db', 4336966033873359, NULL, '{"_id":"dashboard 01a2aa57-be77-7aca-bd96-5fe259a330db","revision":4336966033873359,"userId":"01a2aa57-be77-7aca-bd96-5fe259a330db","clientId":"dashboard","teamId":"team_01a2aa57-bee0-7119-a1b8-28c0cc1fd6dc"}');
INSERT INTO tollgate.account_links VALUES ('OI4A292za9wGllbZoeN8ESUQqQ98xt0hU1ZrobqFDso', 4423089339044511, 3788166600000, '{"_id":"OI4A292za9wGllbZoeN8ESUQqQ98xt0hU1ZrobqFDso","revision":4423089339044511,"expiresAt":"2090-01-15T12:30:00Z","purpose":"reset_password","userId":"01a2aa57-c0c8-7cfe-937f-69846b7bc69f","email":"forgetful@example.com","credentialVersion":0}');
INSERT INTO tollgate.api_keys VALUES ('key_eu7erMc1j0nc', 3681162275749169, NULL, '{"_id":"key_eu7erMc1j0nc","revision":3681162275749169,"accountId":"team_01a2aa57-bee0-7119-a1b8-28c0cc1fd6dc","name":"Production","scopes":["subscription"],"secrets":[{"hash":"lT6hR3uHh239NyZqE9jtf8iIwJQVWmF6aj28sIv9riw=","createdAt":"2090-01-15T12:00:00Z","madeBy":"01a2aa57-be77-7aca-bd96-5fe259a330db"}],"hint":"tg_eu7e…lFqv","createdAt":"2090-01-15T12:00:00Z"}');
INSERT INTO tollgate.api_keys VALUES ('key_6eusg0gvKCIl', 1930795173686022, NULL, '{"_id":"key_6eusg0gvKCIl","revision":1930795173686022,"accountId":"01a2aa57-b878-7165-a44d-d5ebf298799e","name":"Production","scopes":["subscription"],"quota":{"batch":500},"secrets":[{"hash":"mE9DCoa1YWZOVJyW13BqWd+mcICAsclydApNeO17HqM=","createdAt":"2090-01-15T12:00:00Z"}],"hint":"tg_6eus…GsVn","createdAt":"2090-01-15T12:00:00Z"}');
INSERT INTO tollgate.audit VALUES ('01a2aa57-bee4-7e79-a82e-b9882ee2d6cf', 3505168844165449, 3795940800000, '{"_id":"01a2aa57-bee4-7e79-a82e-b9882ee2d6cf","revision":3505168844165449,"expiresAt":"2090-04-15T12:00:00Z","at":"2090-01-15T12:00:00Z","type":"api_key.created","actor":"user:01a2aa57-be77-7aca-bd96-5fe259a330db","userId":"team_01a2aa57-bee0-7119-a1b8-28c0cc1fd6dc","clientId":"key_eu7erMc1j0nc","reason":"","detail":"Production","ip":"127.0.0.1"}');
INSERT INTO tollgate.audit VALUES ('01a2aa57-b939-7334-8868-c071171bcd03', 3325163805725950, 3795940800000, '{"_id":"01a2aa57-b939-7334-8868-c071171bcd03","revision":3325163805725950,"expiresAt":"2090-04-15T12:00:00Z","at":"2090-01-15T12:00:00Z","type":"billing.credits_added","actor":"client:operator","userId":"01a2aa57-b8e1-78f5-b841-6b0f74a121dc","reason":"","detail":"5 batch","ip":"127.0.0.1"}');
INSERT INTO tollgate.audit VALUES ('01a2aa57-beff-7206-9a14-314cf541b9ec', 2911418963703182, 3795940800000, '{"_id":"01a2aa57-beff-7206-9a14-314cf541b9ec","revision":2911418963703182,"expiresAt":"2090-04-15T12:00:00Z","at":"2090-01-15T12:00:00Z","type":"session.started","actor":"user:01a2aa57-be77-7aca-bd96-5fe259a330db","userId":"01a2aa57-be77-7aca-bd96-5fe259a330db","sessionId":"01a2aa57-befe-7314-8603-b304ef6b5b41","reason":"","detail":"pwd","ip":"127.0.0.1"}');
INSERT INTO tollgate.audit VALUES ('01a2aa57-bf35-7088-9c86-f25775f114a4', 4450297248878404, 3795940800000, '{"_id":"01a2aa57-bf35-7088-9c86-f25775f114a4","revision":4450297248878404,"expiresAt":"2090-04-15T12:00:00Z","at":"2090-01-15T12:00:00Z","type":"user.metadata_changed","actor":"cli","userId":"01a2aa57-be77-7aca-bd96-5fe259a330db","reason":""}');
INSERT INTO tollgate.audit VALUES ('01a2aa57-b842-711e-8d32-98af65c4a26e', 66958528540231, 3795940800000, '{"_id":"01a2aa57-b842-711e-8d32-98af65c4a26e","revision":66958528540231,"expiresAt":"2090-04-15T12:00:00Z","at":"2090-01-15T12:00:00Z","type":"plans.saved","actor":"client:operator","userId":"","reason":"","detail":"version 1","ip":"127.0.0.1"}');
INSERT INTO tollgate.audit VALUES ('01a2aa57-b876-7bbe-aa2e-3bcf9e1d0383', 2104157076003694, 3795940800000, '{"_id":"01a2aa57-b876-7bbe-aa2e-3bcf9e1d0383","revision":2104157076003694,"expiresAt":"2090-04-15T12:00:00Z","at":"2090-01-15T12:00:00Z","type":"plans.saved","actor":"client:operator","userId":"","reason":"","detail":"version 2","ip":"127.0.0.1"}');
INSERT INTO tollgate.audit VALUES ('01a2aa57-b89b-7ecd-9ab5-46fe95e556f9', 2291100775793700, 3795940800000, '{"_id":"01a2aa57-b89b-7ecd-9ab5-46fe95e556f9","revision":2291100775793700,"expiresAt":"2090-04-15T12:00:00Z","at":"2090-01-15T12:00:00Z","type":"user.created","actor":"client:operator","userId":"01a2aa57-b878-7165-a44d-d5ebf298799e","reason":"","detail":"user cus_J4T4V7AITS7MLNFM","ip":"127.0.0.1"}');
INSERT INTO tollgate.audit VALUES ('01a2aa57-b8d5-7ac3-bf31-0c0b9ec4eac5', 481215990462769, 3795940800000, '{"_id":"01a2aa57-b8d5-7ac3-bf31-0c0b9ec4eac5","revision":481215990462769,"expiresAt":"2090-04-15T12:00:00Z","at":"2090-01-15T12:00:00Z","type":"billing.plan_changed","actor":"system","userId":"01a2aa57-b878-7165-a44d-d5ebf298799e","reason":"","detail":"from the default plan to pro","ip":"127.0.0.1"}');
INSERT INTO tollgate.audit VALUES ('01a2aa57-b905-72e4-873a-568535fefac6', 3875418510131354, 3795940800000, '{"_id":"01a2aa57-b905-72e4-873a-568535fefac6","revision":3875418510131354,"expiresAt":"2090-04-15T12:00:00Z","at":"2090-01-15T12:00:00Z","type":"user.created","actor":"client:operator","userId":"01a2aa57-b8e1-78f5-b841-6b0f74a121dc","reason":"","detail":"user","ip":"127.0.0.1"}');
INSERT INTO tollgate.audit VALUES ('01a2aa57-b96f-791a-999d-1128c10c2c87', 4178529633489332, 3795940800000, '{"_id":"01a2aa57-b96f-791a-999d-1128c10c2c87","revision":4178529633489332,"expiresAt":"2090-04-15T12:00:00Z","at":"2090-01-15T12:00:00Z","type":"api_key.created","actor":"client:operator","userId":"01a2aa57-b878-7165-a44d-d5ebf298799e","clientId":"key_6eusg0gvKCIl","reason":"","detail":"Production","ip":"127.0.0.1"}');
INSERT INTO tollgate.audit VALUES ('01a2aa57-b9c1-7010-8d39-afac632b0848', 2587689584182754, 3795940800000, '{"_id":"01a2aa57-b9c1-7010-8d39-afac632b0848","revision":2587689584182754,"expiresAt":"2090-04-15T12:00:00Z","at":"2090-01-15T12:00:00Z","type":"user.created","actor":"client:operator","userId":"01a2aa57-b9a9-717b-bd73-9356f144c1eb","reason":"","detail":"user","ip":"127.0.0.1"}');
INSERT INTO tollgate.audit VALUES ('01a2aa57-b9f4-7d2a-b2b2-e9c1294fafd6', 2264665543212498, 3795940800000, '{"_id":"01a2aa57-b9f4-7d2a-b2b2-e9c1294fafd6","revision":2264665543212498,"expiresAt":"2090-04-15T12:00:00Z","at":"2090-01-15T12:00:00Z","type":"billing.plan_granted","actor":"client:operator","userId":"01a2aa57-b9a9-717b-bd73-9356f144c1eb","reason":"","detail":"pro until 2091-01-15T12:00:00Z","ip":"127.0.0.1"}');
INSERT INTO tollgate.audit VALUES ('01a2aa57-ba19-7f0c-8fde-b586d83aa445', 3000748050512150, 3795940800000, '{"_id":"01a2aa57-ba19-7f0c-8fde-b586d83aa445","revision":3000748050512150,"expiresAt":"2090-04-15T12:00:00Z","at":"2090-01-15T12:00:00Z","type":"session.started","actor":"user:01a2aa57-b9a9-717b-bd73-9356f144c1eb","userId":"01a2aa57-b9a9-717b-bd73-9356f144c1eb","sessionId":"01a2aa57-ba18-7d62-b886-71cbabb60f6b","reason":"","detail":"pwd","ip":"127.0.0.1"}');
INSERT INTO tollgate.audit VALUES ('01a2aa57-ba2a-70b5-9775-59f60d726700', 1374817024136122, 3795940800000, '{"_id":"01a2aa57-ba2a-70b5-9775-59f60d726700","revision":1374817024136122,"expiresAt":"2090-04-15T12:00:00Z","at":"2090-01-15T12:00:00Z","type":"totp.enabled","actor":"user:01a2aa57-b9a9-717b-bd73-9356f144c1eb","userId":"01a2aa57-b9a9-717b-bd73-9356f144c1eb","reason":"","ip":"127.0.0.1"}');
INSERT INTO tollgate.audit VALUES ('01a2aa57-ba98-71df-9341-e1696731d96a', 4292459096898366, 3795940800000, '{"_id":"01a2aa57-ba98-71df-9341-e1696731d96a","revision":4292459096898366,"expiresAt":"2090-04-15T12:00:00Z","at":"2090-01-15T12:00:00Z","type":"user.signed_up","actor":"user:01a2aa57-ba96-7c95-bf55-06d5fa9dbf76","userId":"01a2aa57-ba96-7c95-bf55-06d5fa9dbf76","reason":"","detail":"google","ip":"127.0.0.1"}');
INSERT INTO tollgate.audit VALUES ('01a2aa57-ba98-7ea5-804d-2d7fd549f9f5', 2516286067084188, 3795940800000, '{"_id":"01a2aa57-ba98-7ea5-804d-2d7fd549f9f5","revision":2516286067084188,"expiresAt":"2090-04-15T12:00:00Z","at":"2090-01-15T12:00:00Z","type":"session.started","actor":"user:01a2aa57-ba96-7c95-bf55-06d5fa9dbf76","userId":"01a2aa57-ba96-7c95-bf55-06d5fa9dbf76","sessionId":"01a2aa57-ba98-78bc-953e-475dc8c3260b","reason":"","detail":"fed","ip":"127.0.0.1"}');
INSERT INTO tollgate.audit VALUES ('01a2aa57-bab4-774b-8f59-b910126166f5', 246495309441124, 3795940800000, '{"_id":"01a2aa57-bab4-774b-8f59-b910126166f5","revision":246495309441124,"expiresAt":"2090-04-15T12:00:00Z","at":"2090-01-15T12:00:00Z","type":"session.started","actor":"user:01a2aa57-b878-7165-a44d-d5ebf298799e","userId":"01a2aa57-b878-7165-a44d-d5ebf298799e","sessionId":"01a2aa57-bab3-7ae8-a730-889f793aebad","reason":"","detail":"pwd","ip":"127.0.0.1"}');
INSERT INTO tollgate.audit VALUES ('01a2aa57-baf2-73c1-a396-5111898b438d', 3141258171234628, 3795940800000, '{"_id":"01a2aa57-baf2-73c1-a396-5111898b438d","revision":3141258171234628,"expiresAt":"2090-04-15T12:00:00Z","at":"2090-01-15T12:00:00Z","type":"consent.given","actor":"user:01a2aa57-b878-7165-a44d-d5ebf298799e","userId":"01a2aa57-b878-7165-a44d-d5ebf298799e","clientId":"partner","sessionId":"01a2aa57-bab3-7ae8-a730-889f793aebad","reason":"","detail":"openid profile email subscription offline_access","ip":"127.0.0.1"}');
INSERT INTO tollgate.audit VALUES ('01a2aa57-bb0f-7ecc-9ba9-5f815522c395', 3053154177755221, 3795940800000, '{"_id":"01a2aa57-bb0f-7ecc-9ba9-5f815522c395","revision":3053154177755221,"expiresAt":"2090-04-15T12:00:00Z","at":"2090-01-15T12:00:00Z","type":"session.started","actor":"user:01a2aa57-b878-7165-a44d-d5ebf298799e","userId":"01a2aa57-b878-7165-a44d-d5ebf298799e","sessionId":"01a2aa57-bb0f-71a5-8cb0-a70f236b19c3","reason":"","detail":"pwd","ip":"127.0.0.1"}');
INSERT INTO tollgate.audit VALUES ('01a2aa57-bf51-750c-9073-dcd8c66719d3', 2326389192119850, 3795940800000, '{"_id":"01a2aa57-bf51-750c-9073-dcd8c66719d3","revision":2326389192119850,"expiresAt":"2090-04-15T12:00:00Z","at":"2090-01-15T12:00:00Z","type":"user.created","actor":"client:operator","userId":"01a2aa57-bf38-7508-9969-6bbc0beb19b9","reason":"","detail":"user","ip":"127.0.0.1"}');
INSERT INTO tollgate.audit VALUES ('01a2aa57-bb12-7c43-bc88-f0b4afde52f1', 3928397478275048, 3795940800000, '{"_id":"01a2aa57-bb12-7c43-bc88-f0b4afde52f1","revision":3928397478275048,"expiresAt":"2090-04-15T12:00:00Z","at":"2090-01-15T12:00:00Z","type":"client.created","actor":"client:operator","userId":"","clientId":"stored","reason":"","detail":"{\"name\":\"Stored App\",\"grants\":[\"client_credentials\"],\"scopes\":[\"read\"],\"audience\":[\"https://api.example.com\"],\"ownKey\":true,\"accessTtl\":\"1h\",\"disabled\":false}","ip":"127.0.0.1"}');
INSERT INTO tollgate.audit VALUES ('01a2aa57-bb79-722e-ae7e-86a78b711f51', 3741502968702722, 3795940800000, '{"_id":"01a2aa57-bb79-722e-ae7e-86a78b711f51","revision":3741502968702722,"expiresAt":"2090-04-15T12:00:00Z","at":"2090-01-15T12:00:00Z","type":"client.secret_rotated","actor":"client:operator","userId":"","clientId":"stored","reason":"","detail":"{\"name\":\"Stored App\",\"grants\":[\"client_credentials\"],\"scopes\":[\"read\"],\"audience\":[\"https://api.example.com\"],\"ownKey\":true,\"accessTtl\":\"1h\",\"disabled\":false}","ip":"127.0.0.1"}');
INSERT INTO tollgate.audit VALUES ('01a2aa57-bbc5-7899-98e2-76298e2f838f', 184771370834508, 3795940800000, '{"_id":"01a2aa57-bbc5-7899-98e2-76298e2f838f","revision":184771370834508,"expiresAt":"2090-04-15T12:00:00Z","at":"2090-01-15T12:00:00Z","type":"user.created","actor":"client:operator","userId":"01a2aa57-bbad-726a-803b-84fb063f245e","reason":"","detail":"user","ip":"127.0.0.1"}');
INSERT INTO tollgate.audit VALUES ('01a2aa57-bbee-7b7c-904c-1a3e68e42784', 201655382739002, 3795940800000, '{"_id":"01a2aa57-bbee-7b7c-904c-1a3e68e42784","revision":201655382739002,"expiresAt":"2090-04-15T12:00:00Z","at":"2090-01-15T12:00:00Z","type":"session.started","actor":"user:01a2aa57-b878-7165-a44d-d5ebf298799e","userId":"01a2aa57-b878-7165-a44d-d5ebf298799e","sessionId":"01a2aa57-bbed-78be-85fe-11648a4e34a7","reason":"","detail":"pwd","ip":"127.0.0.1"}');
INSERT INTO tollgate.audit VALUES ('01a2aa57-bc09-76b1-b8fc-5e4261e8b52c', 1720730234048988, 3795940800000, '{"_id":"01a2aa57-bc09-76b1-b8fc-5e4261e8b52c","revision":1720730234048988,"expiresAt":"2090-04-15T12:00:00Z","at":"2090-01-15T12:00:00Z","type":"session.started","actor":"user:01a2aa57-bbad-726a-803b-84fb063f245e","userId":"01a2aa57-bbad-726a-803b-84fb063f245e","sessionId":"01a2aa57-bc08-765b-9ece-5734ab21a0a0","reason":"","detail":"pwd","ip":"127.0.0.1"}');
INSERT INTO tollgate.audit VALUES ('01a2aa57-bc3d-7df6-9b24-f92d2dad38df', 3757823193483207, 3795940800000, '{"_id":"01a2aa57-bc3d-7df6-9b24-f92d2dad38df","revision":3757823193483207,"expiresAt":"2090-04-15T12:00:00Z","at":"2090-01-15T12:00:00Z","type":"token.revoked","actor":"client:stored","userId":"","clientId":"stored","reason":"manual","detail":"token e3a6be14","ip":"127.0.0.1"}');
INSERT INTO tollgate.audit VALUES ('01a2aa57-bd48-7875-bad7-4da3d9cf8517', 3735275703760908, 3795940800000, '{"_id":"01a2aa57-bd48-7875-bad7-4da3d9cf8517","revision":3735275703760908,"expiresAt":"2090-04-15T12:00:00Z","at":"2090-01-15T12:00:00Z","type":"grant.revoked","actor":"client:dashboard","userId":"01a2aa57-b878-7165-a44d-d5ebf298799e","clientId":"dashboard","sessionId":"01a2aa57-bab3-7ae8-a730-889f793aebad","reason":"manual","ip":"127.0.0.1"}');
INSERT INTO tollgate.audit VALUES ('01a2aa57-bdb7-79d4-b1f6-fe61735c858d', 3466581834108114, 3795940800000, '{"_id":"01a2aa57-bdb7-79d4-b1f6-fe61735c858d","revision":3466581834108114,"expiresAt":"2090-04-15T12:00:00Z","at":"2090-01-15T12:00:00Z","type":"session.ended","actor":"user:01a2aa57-b878-7165-a44d-d5ebf298799e","userId":"01a2aa57-b878-7165-a44d-d5ebf298799e","sessionId":"01a2aa57-bbed-78be-85fe-11648a4e34a7","reason":"logout","ip":"127.0.0.1"}');
INSERT INTO tollgate.audit VALUES ('01a2aa57-bdb8-7dee-a96a-ffb8e896b9f0', 130842492682039, 3795940800000, '{"_id":"01a2aa57-bdb8-7dee-a96a-ffb8e896b9f0","revision":130842492682039,"expiresAt":"2090-04-15T12:00:00Z","at":"2090-01-15T12:00:00Z","type":"user.disabled","actor":"client:operator","userId":"01a2aa57-bbad-726a-803b-84fb063f245e","reason":"","ip":"127.0.0.1"}');
INSERT INTO tollgate.audit VALUES ('01a2aa57-be1f-7eb0-9d6a-9b18eee4eb3c', 2244840587306776, 3795940800000, '{"_id":"01a2aa57-be1f-7eb0-9d6a-9b18eee4eb3c","revision":2244840587306776,"expiresAt":"2090-04-15T12:00:00Z","at":"2090-01-15T12:00:00Z","type":"session.ended","actor":"client:operator","userId":"01a2aa57-bbad-726a-803b-84fb063f245e","sessionId":"01a2aa57-bc08-765b-9ece-5734ab21a0a0","reason":"admin_action","ip":"127.0.0.1"}');
INSERT INTO tollgate.audit VALUES ('01a2aa57-be76-7d05-ab7e-32ff77667f28', 2294010803108772, 3795940800000, '{"_id":"01a2aa57-be76-7d05-ab7e-32ff77667f28","revision":2294010803108772,"expiresAt":"2090-04-15T12:00:00Z","at":"2090-01-15T12:00:00Z","type":"keys.rotated","actor":"client:operator","userId":"","reason":"","ip":"127.0.0.1"}');
INSERT INTO tollgate.audit VALUES ('01a2aa57-be90-7cb6-80a5-bbb64e348b06', 2174161048382912, 3795940800000, '{"_id":"01a2aa57-be90-7cb6-80a5-bbb64e348b06","revision":2174161048382912,"expiresAt":"2090-04-15T12:00:00Z","at":"2090-01-15T12:00:00Z","type":"user.created","actor":"client:operator","userId":"01a2aa57-be77-7aca-bd96-5fe259a330db","reason":"","detail":"user","ip":"127.0.0.1"}');
INSERT INTO tollgate.audit VALUES ('01a2aa57-beaa-7afb-9a3a-338d2f4b8cdd', 1086439182607571, 3795940800000, '{"_id":"01a2aa57-beaa-7afb-9a3a-338d2f4b8cdd","revision":1086439182607571,"expiresAt":"2090-04-15T12:00:00Z","at":"2090-01-15T12:00:00Z","type":"session.started","actor":"user:01a2aa57-be77-7aca-bd96-5fe259a330db","userId":"01a2aa57-be77-7aca-bd96-5fe259a330db","sessionId":"01a2aa57-bea9-7cab-b6f0-0f7f3db56f32","reason":"","detail":"pwd","ip":"127.0.0.1"}');
INSERT INTO tollgate.audit VALUES ('01a2aa57-bee0-7eb3-b96a-81246a4555d4', 1786373097173396, 3795940800000, '{"_id":"01a2aa57-bee0-7eb3-b96a-81246a4555d4","revision":1786373097173396,"expiresAt":"2090-04-15T12:00:00Z","at":"2090-01-15T12:00:00Z","type":"team.created","actor":"user:01a2aa57-be77-7aca-bd96-5fe259a330db","userId":"team_01a2aa57-bee0-7119-a1b8-28c0cc1fd6dc","reason":"","detail":"Tëst ''Team'' 試","ip":"127.0.0.1"}');
INSERT INTO tollgate.audit VALUES ('01a2aa57-bee3-7530-a2f9-db8148d163d8', 875439278529886, 3795940800000, '{"_id":"01a2aa57-bee3-7530-a2f9-db8148d163d8","revision":875439278529886,"expiresAt":"2090-04-15T12:00:00Z","at":"2090-01-15T12:00:00Z","type":"team.invited","actor":"user:01a2aa57-be77-7aca-bd96-5fe259a330db","userId":"team_01a2aa57-bee0-7119-a1b8-28c0cc1fd6dc","reason":"","detail":"invited@example.com as admin","ip":"127.0.0.1"}');
INSERT INTO tollgate.audit VALUES ('01a2aa57-c14f-7c1f-a78b-abcc57d75902', 4225380551954512, 3795940800000, '{"_id":"01a2aa57-c14f-7c1f-a78b-abcc57d75902","revision":4225380551954512,"expiresAt":"2090-04-15T12:00:00Z","at":"2090-01-15T12:00:00Z","type":"user.created","actor":"client:operator","userId":"01a2aa57-c135-7308-a42a-6a49c329a6a7","reason":"","detail":"user","ip":"127.0.0.1"}');
INSERT INTO tollgate.audit VALUES ('01a2aa57-bf6b-73e4-b23b-f475b246f761', 1661667272061060, 3795940800000, '{"_id":"01a2aa57-bf6b-73e4-b23b-f475b246f761","revision":1661667272061060,"expiresAt":"2090-04-15T12:00:00Z","at":"2090-01-15T12:00:00Z","type":"session.started","actor":"user:01a2aa57-bf38-7508-9969-6bbc0beb19b9","userId":"01a2aa57-bf38-7508-9969-6bbc0beb19b9","sessionId":"01a2aa57-bf6a-74d6-bace-aa649afa3c81","reason":"","detail":"pwd","ip":"127.0.0.1"}');
INSERT INTO tollgate.audit VALUES ('01a2aa57-bf6d-7e5d-a090-2d5bd0a852fe', 64039188417487, 3795940800000, '{"_id":"01a2aa57-bf6d-7e5d-a090-2d5bd0a852fe","revision":64039188417487,"expiresAt":"2090-04-15T12:00:00Z","at":"2090-01-15T12:00:00Z","type":"client.created","actor":"user:01a2aa57-bf38-7508-9969-6bbc0beb19b9","userId":"01a2aa57-bf38-7508-9969-6bbc0beb19b9","clientId":"app-qdfmsrbdnpvlz66fap6z","reason":"","ip":"127.0.0.1"}');
INSERT INTO tollgate.audit VALUES ('01a2aa57-bf6e-7ea1-874c-4db05cf85dbf', 2072225830039626, 3795940800000, '{"_id":"01a2aa57-bf6e-7ea1-874c-4db05cf85dbf","revision":2072225830039626,"expiresAt":"2090-04-15T12:00:00Z","at":"2090-01-15T12:00:00Z","type":"user.deleted","actor":"client:operator","userId":"01a2aa57-bf38-7508-9969-6bbc0beb19b9","reason":"","ip":"127.0.0.1"}');
INSERT INTO tollgate.audit VALUES ('01a2aa57-bfd7-7083-b516-aae16ae75e17', 475217682305122, 3795940800000, '{"_id":"01a2aa57-bfd7-7083-b516-aae16ae75e17","revision":475217682305122,"expiresAt":"2090-04-15T12:00:00Z","at":"2090-01-15T12:00:00Z","type":"session.ended","actor":"client:operator","userId":"01a2aa57-bf38-7508-9969-6bbc0beb19b9","sessionId":"01a2aa57-bf6a-74d6-bace-aa649afa3c81","reason":"manual","ip":"127.0.0.1"}');
INSERT INTO tollgate.audit VALUES ('01a2aa57-c0e3-7d62-8038-d384336af43f', 4298050068105697, 3795940800000, '{"_id":"01a2aa57-c0e3-7d62-8038-d384336af43f","revision":4298050068105697,"expiresAt":"2090-04-15T12:00:00Z","at":"2090-01-15T12:00:00Z","type":"user.created","actor":"client:operator","userId":"01a2aa57-c0c8-7cfe-937f-69846b7bc69f","reason":"","detail":"user","ip":"127.0.0.1"}');
INSERT INTO tollgate.audit VALUES ('01a2aa57-c0e6-72f8-8cc8-64203e67335f', 1626832007983976, 3795940800000, '{"_id":"01a2aa57-c0e6-72f8-8cc8-64203e67335f","revision":1626832007983976,"expiresAt":"2090-04-15T12:00:00Z","at":"2090-01-15T12:00:00Z","type":"password.reset_requested","actor":"system","userId":"01a2aa57-c0c8-7cfe-937f-69846b7bc69f","reason":"","ip":"127.0.0.1"}');
INSERT INTO tollgate.audit VALUES ('01a2aa57-c134-77ad-a9c1-e5e0e485ec48', 476002768215995, 3795940800000, '{"_id":"01a2aa57-c134-77ad-a9c1-e5e0e485ec48","revision":476002768215995,"expiresAt":"2090-04-15T12:00:00Z","at":"2090-01-15T12:00:00Z","type":"webhook.created","actor":"client:operator","userId":"","reason":"","detail":"whe_4da8be68cb751b7182cfc7be at hooks.invalid","ip":"127.0.0.1"}');
INSERT INTO tollgate.authenticators VALUES ('01a2aa57-b9a9-717b-bd73-9356f144c1eb', 2274549709421346, NULL, '{"_id":"01a2aa57-b9a9-717b-bd73-9356f144c1eb","revision":2274549709421346,"sealedSecret":"mdex22aykhXQDbYG8tI4cKFqEPQ55uQYQ4YAZmDEi9hRZP9Qu9avrFXMe58cqtmZ","enabledAt":"2090-01-15T12:00:00Z","enrollingSession":"01a2aa57-ba18-7d62-b886-71cbabb60f6b","shownTo":"01a2aa57-ba1a-799c-8709-18afde158189","lastStep":126272160,"failures":0,"recoveryHashes":["oAsQvSDljb-NzBGz2I07b-AjofLcrJMZnWqk7A7xmO8","amA9RjA1YbKHhAUcZ3KeXNAlVtEi74UbZGovBL3nnd0","bWP4h1L1N-4cbo3HfMHzcauBOFuPopDEnbgUU6rGEdc","n8TfaEUdQ_JD0E5GcG8bTLBL8h3LRWeWQrPYkNQ7b28","TDeyqQ_1lqx7jAr5gx0q6rPORLtxh8RHqD25THi-sAM","EnHM_jwHDMzQRqPhbIq_LIrZTWWUovQafIX-WP1PGxk","eMcKTYSJ2Dc8dL_8CN2UwRahB2fyLxlU5ld8dlsUJJ8","6lXSPy9zv3RFceJxvd5rQhAdDb6YYl7j0QgUQVjG8vw","3j6c-AQrH1IIObZ72RBy0VrPqAaCJrQMuw02UYq6JNQ","LNTxkSQKij2xcMZbK7bq4OiqTIV3VFfiyfr_ww8Ca6g"]}');
INSERT INTO tollgate.billing_status VALUES ('status', 1871350318295865, NULL, '{"_id":"status","revision":1871350318295865,"reconcileBegunAt":"2090-01-15T12:00:00Z","reconciledAt":"2090-01-15T12:00:00Z"}');
INSERT INTO tollgate.browser_steps VALUES ('dCP4Py3avexHN4SxMw_37E8iQR6fUgPbGQ32QnBwflY', 1471627583503495, 3788164830000, '{"_id":"dCP4Py3avexHN4SxMw_37E8iQR6fUgPbGQ32QnBwflY","revision":1471627583503495,"expiresAt":"2090-01-15T12:00:30Z"}');
INSERT INTO tollgate.browser_steps VALUES ('4KjCT5Kgsst8Mea2I4wS16lMLEAa09GKJ04CckMStXg', 2198012524289048, 3788165700000, '{"_id":"4KjCT5Kgsst8Mea2I4wS16lMLEAa09GKJ04CckMStXg","revision":2198012524289048,"expiresAt":"2090-01-15T12:15:00Z","reply":"g3VkJabmOtz9Dut6/Jfa9g/ltirA2uJSfACtUpBDS+HRIDsRudt1+4RK/cj6b5omTMtjZBRlx4+FpuB5XyVtG1aQgP0j19CphvgLirs5pITWGgZ6Fw47R3iKeni4kfml9MsegN91ldN2Pc4OXPa9u732Rh7QE+dIRX05ZDv8iuE+Gs4SZC6Wwv86/aV/E+I1Iz2v2cBXGGQjE3VlIZaizv6kPB8PPJ2mtyMHCjS1yJTB0Ylv3vSe4rK+pPVjYl4mSRTYeNqg5btiwKf3q51+OsqmgEdm7aFrz/WAHUL8+kxNCELsA59el291SjAtentvHDN45ye1XySg/qdLoBEPFB+Cqb5pz/XacNmXvtyuppFFZXrpAL5VGFYvHpiRRqnBgcUny5JWQTmPrp89OMnzDKtttlUhtQP9KTT9wafsy6Dmy2QkPdP9FuLrNxxbT6RdkcZ4YFcVvvqby2Iq0hphBN1hb+JFBwpaAl5ZeISwp6yqzWB3aT1ltLlQZwLGC5XithRNBIImuku2IFIplJ/AfPFLW9tnkxyXVbYT/wfvODZZTjIDKFEBzHS3akTJVyzmyrcXCRQO56KxvIBx6520fw7+B1OuVAKkwEg4Il1QS0ILeJgrfnQni0z2FFn6C6eawaxR0Ya6a/F5unOXtw9lzq5hBMjgEfJI3LuXOGIDGriX3O9vsJPf9x7EaksfsRnUIhmF91BbUevM55SLsA7afmVpLKdDDI0Z67OB7ZC/aLFoBcrT1fakRYqgEz0VIeHkrZdkE/m22tqLNdBSNFnacB7zIGWaq3NuLPuSlNUl/d+hdvypCj+6BHwWs9klqaxV5B6byN7cy3suK9jpGXojOoRVugPrqDgRiHqcoVNfhR0M4CJHPgK+pMlOoza2YL+DXPf/DIYXCDFW0Z85oYmUt1fKXQa9QFNGnPE9ugyLql7lb/Ll+067iDtfJoXUxT2cgIHZe/xu78u68OkrHdcd64CxJvLudEHnZdOEgzrt1cOe2C7LOA3uH2+mFtUqkOyfJQwMya//a6AJDRYTelJFUz8YInv78gzXl00S3Yiwq3YTBXsJrGe+seJyQcthM4rM4tLttJZ9RkjFdwhCWqdU9iocjPHxrsfRjIeTqHolxxZ9YpIS3E/j6R6tRCaQkvukakhm5fFJE0nEP36P/adyDpQ0M/a8PBEcaGU+1fPcozLB4Y48LtgE735sjpfnEkxN9fTsoUI="}');
INSERT INTO tollgate.catalogue VALUES ('current', 3881268508233362, NULL, '{"_id":"current","revision":3881268508233362,"version":2,"defaultPlan":"free","plans":[{"id":"free","name":"Free","stripePrices":[],"quota":{"batch":10},"features":[],"trialDays":14},{"id":"deal-500","name":"Deal","stripePrices":["price_500"],"quota":{},"quotaPeriod":"month","features":[],"hidden":true,"metadata":{"$a.b":1}},{"id":"deal-1000","name":"Deal","stripePrices":["price_1000"],"quota":{},"quotaPeriod":"month","features":[],"hidden":true,"metadata":{"$a.b":1}},{"id":"pro","name":"Pro","stripePrices":["price_pro"],"quota":{"batch":1000,"live":-1},"features":["diarization"],"rateLimits":[{"limit":100,"per":"1s"}],"maxSessions":9}],"creditPacks":[{"id":"small","name":"Small","stripePrice":"price_pack","meter":"batch","amount":100}],"retired":[{"plan":"deal-500","at":"2090-01-15T12:00:00Z"},{"plan":"deal-500","price":"price_500","at":"2090-01-15T12:00:00Z"}],"whole":true,"savedAt":"2090-01-15T12:00:00Z","savedBy":"client:operator"}');
INSERT INTO tollgate.checkout_trials VALUES ('HQNRCxmFLUVBC-BmCAdQUrmzqiGYuAoTahhTmSCPd7s', 3727566919336656, 3819700800000, '{"_id":"HQNRCxmFLUVBC-BmCAdQUrmzqiGYuAoTahhTmSCPd7s","revision":3727566919336656,"expiresAt":"2091-01-15T12:00:00Z","notedAt":"2090-01-15T12:00:00Z"}');
INSERT INTO tollgate.checkout_trials VALUES ('01a2aa57-b878-7165-a44d-d5ebf298799e', 2156504296054446, NULL, '{"_id":"01a2aa57-b878-7165-a44d-d5ebf298799e","revision":2156504296054446,"notedAt":"2090-01-15T12:00:00Z"}');
INSERT INTO tollgate.clients VALUES ('stored', 3996915329790645, NULL, '{"_id":"stored","revision":3996915329790645,"name":"Stored App","grants":["client_credentials"],"scopes":["read"],"audience":["https://api.example.com"],"accessTtl":3600000000000,"ownKey":true,"secrets":[{"hash":"BYYgvhj05uXB6vDjI9UNoiFwhysnyxGJhMncySKNaZQ=","createdAt":"2090-01-15T12:00:00Z","validUntil":"2090-01-16T12:00:00Z"},{"hash":"dvEvK52XL926gfL6a+1qsIE0Ott9JN6nmEH4QWryXq4=","createdAt":"2090-01-15T12:00:00Z"}],"ownerId":"","epoch":"J5MKALMEGA","createdAt":"2090-01-15T12:00:00Z"}');
INSERT INTO tollgate.configured_clients VALUES ('clients', 1314871572872827, NULL, '{"_id":"clients","revision":1314871572872827,"clients":[{"id":"dashboard","epoch":"","firstParty":true},{"id":"operator","epoch":""},{"id":"partner","epoch":""},{"id":"speech-api","epoch":""}]}');
INSERT INTO tollgate.consents VALUES ('partner 01a2aa57-b878-7165-a44d-d5ebf298799e', 869764188001840, NULL, '{"_id":"partner 01a2aa57-b878-7165-a44d-d5ebf298799e","revision":869764188001840,"userId":"01a2aa57-b878-7165-a44d-d5ebf298799e","clientId":"partner","scopes":["email","offline_access","openid","profile","subscription"],"audience":["http://localhost:4444"],"grantedAt":"2090-01-15T12:00:00Z"}');
INSERT INTO tollgate.deleted_clients VALUES ('app-qdfmsrbdnpvlz66fap6z', 2086858371461997, 3790756800000, '{"_id":"app-qdfmsrbdnpvlz66fap6z","revision":2086858371461997,"expiresAt":"2090-02-14T12:00:00Z","ownerId":"01a2aa57-bf38-7508-9969-6bbc0beb19b9"}');
INSERT INTO tollgate.deleted_users VALUES ('01a2aa57-bf38-7508-9969-6bbc0beb19b9', 2876598659513249, NULL, '{"_id":"01a2aa57-bf38-7508-9969-6bbc0beb19b9","revision":2876598659513249,"erased":true}');
INSERT INTO tollgate.device_requests VALUES ('F8r75rqFp51JnhNe6zQ46ck6fnk5DpPrwp1QaC3bOb4', 3040420728633904, 3788166000000, '{"_id":"F8r75rqFp51JnhNe6zQ46ck6fnk5DpPrwp1QaC3bOb4","revision":3040420728633904,"expiresAt":"2090-01-15T12:20:00Z","deviceCodeHash":"uTgsDR2gvv5YQpMePzssZZ6uUeRHdOcu5jxQuK8x3h8=","clientId":"dashboard","scopes":["openid"],"audience":["http://localhost:4444"],"validUntil":"2090-01-15T12:10:00Z"}');
INSERT INTO tollgate.federation_tickets VALUES ('JH3X-RPx0X6zL9GMCcCjyP4v18tSBpuehfLArXQsXGc', 1475294775994566, 3788165700000, '{"_id":"JH3X-RPx0X6zL9GMCcCjyP4v18tSBpuehfLArXQsXGc","revision":1475294775994566,"expiresAt":"2090-01-15T12:15:00Z","sealed":"RjiIgfPiQIysGki0CKVv6xST3v92fnYs+0HYkSuEEmtg4CYgrs94RHNtB4TB0f6IEVKX3O56ZQcHGbSWTVHX4enBaDCNNdGs98o5/8qPK8QPUaF7YEGrKvTM/3v+suDJ+V/9SieMeASf4EHWjrwKphdb8FyRLhDOud98nHX9H41puk75gUqWLc287o5zzGUtLvkWZhOS9+PxftbjMuItDN3JjM3LGK3kHfamvwt6KaAlDXN+2DsEHnkdq8dQmheKc7pjQTldYNNcoMVwZphLoLhZ5oneg/5A3mBNBVZb721Ksldv8ZGanmjqf0Jmf77yvBLYDDLKzINwqsiHXpiws3cyeFBrNlS6Bt89m7x6HJivt3J5EFLrvSLun+3HU+uKQKGJ6MQuWK3seU1CjGZR+jtrId7PayAFPK3E5/cgZ6htoosqn7zVDEHo8EbQ2hnR9qQNUHK44at+XEtafjeimFzgUo1Ekq855i/7sQWG0fPh4x4PyZ2bbR7gc7/4rA=="}');
INSERT INTO tollgate.format VALUES ('version', 2962648902112447, NULL, '{"_id":"version","revision":2962648902112447,"version":1}');
INSERT INTO tollgate.grants VALUES ('01a2aa57-bf6b-7b37-aa84-921d8ffc97de', 2642397935702706, 3790756800000, '{"_id":"01a2aa57-bf6b-7b37-aa84-921d8ffc97de","revision":2642397935702706,"expiresAt":"2090-02-14T12:00:00Z","sessionId":"01a2aa57-bf6a-74d6-bace-aa649afa3c81","userId":"01a2aa57-bf38-7508-9969-6bbc0beb19b9","clientId":"tollgate","scopes":["openid","profile","email","subscription","offline_access"],"audience":["http://localhost:4444"],"authTime":"2090-01-15T12:00:00Z","amr":["pwd"],"direct":true,"generation":1,"refreshUntil":"2090-02-14T12:00:00Z","createdAt":"2090-01-15T12:00:00Z"}');
INSERT INTO tollgate.grants VALUES ('01a2aa57-ba99-74e4-80e3-710ef3ae190e', 4042966469159206, 3790756800000, '{"_id":"01a2aa57-ba99-74e4-80e3-710ef3ae190e","revision":4042966469159206,"expiresAt":"2090-02-14T12:00:00Z","sessionId":"01a2aa57-ba98-78bc-953e-475dc8c3260b","userId":"01a2aa57-ba96-7c95-bf55-06d5fa9dbf76","clientId":"tollgate","scopes":["openid","profile","email","subscription","offline_access"],"audience":["http://localhost:4444"],"authTime":"2090-01-15T12:00:00Z","amr":["fed"],"direct":true,"generation":1,"refreshUntil":"2090-02-14T12:00:00Z","createdAt":"2090-01-15T12:00:00Z"}');
INSERT INTO tollgate.grants VALUES ('01a2aa57-bab5-7b89-9e18-0c0a7910b63e', 4161296828001333, 3790756800000, '{"_id":"01a2aa57-bab5-7b89-9e18-0c0a7910b63e","revision":4161296828001333,"expiresAt":"2090-02-14T12:00:00Z","sessionId":"01a2aa57-bab3-7ae8-a730-889f793aebad","userId":"01a2aa57-b878-7165-a44d-d5ebf298799e","clientId":"dashboard","scopes":["openid","profile","email","subscription"],"audience":["http://localhost:4444"],"authTime":"2090-01-15T12:00:00Z","amr":["pwd"],"code":{"redirectUri":"http://127.0.0.1/callback","challenge":"9b9YTC5idzq6oyWu7CN4y-e2zBBFkSEDk7EAV_ZJCCE","nonce":"5HJUTJF2PHFRI7X3OFQGHVUYQS"},"generation":2,"rotations":[{"generation":1,"at":"2090-01-15T12:00:00Z"}],"refreshUntil":"2090-02-14T12:00:00Z","createdAt":"2090-01-15T12:00:00Z"}');
INSERT INTO tollgate.grants VALUES ('01a2aa57-baf1-7cd0-925d-06196e68cc14', 2657809463052669, 3790756800000, '{"_id":"01a2aa57-baf1-7cd0-925d-06196e68cc14","revision":2657809463052669,"expiresAt":"2090-02-14T12:00:00Z","sessionId":"01a2aa57-bab3-7ae8-a730-889f793aebad","userId":"01a2aa57-b878-7165-a44d-d5ebf298799e","clientId":"partner","scopes":["openid","profile","email","subscription","offline_access"],"audience":["http://localhost:4444"],"authTime":"2090-01-15T12:00:00Z","amr":["pwd"],"code":{"redirectUri":"http://127.0.0.1/callback","challenge":"7tx53jQH2AebfwfaHkppHErzuhRqhL0TAL-9IvhRCTM","nonce":"2YHJQIB3TV4BNJYAR4TMFCAOJY"},"generation":1,"refreshUntil":"2090-02-14T12:00:00Z","createdAt":"2090-01-15T12:00:00Z"}');
INSERT INTO tollgate.grants VALUES ('01a2aa57-bb10-76f0-8d57-da489cdd01e5', 1916512486729022, 3790756800000, '{"_id":"01a2aa57-bb10-76f0-8d57-da489cdd01e5","revision":1916512486729022,"expiresAt":"2090-02-14T12:00:00Z","sessionId":"01a2aa57-bb0f-71a5-8cb0-a70f236b19c3","userId":"01a2aa57-b878-7165-a44d-d5ebf298799e","clientId":"tollgate","scopes":["openid","profile","email","subscription","offline_access"],"audience":["http://localhost:4444"],"authTime":"2090-01-15T12:00:00Z","amr":["pwd"],"direct":true,"generation":1,"refreshUntil":"2090-02-14T12:00:00Z","createdAt":"2090-01-15T12:00:00Z"}');
INSERT INTO tollgate.grants VALUES ('01a2aa57-bb11-7754-9626-36c4063f8b8c', 4241273050142075, 3788164860000, '{"_id":"01a2aa57-bb11-7754-9626-36c4063f8b8c","revision":4241273050142075,"expiresAt":"2090-01-15T12:01:00Z","sessionId":"01a2aa57-bab3-7ae8-a730-889f793aebad","userId":"01a2aa57-b878-7165-a44d-d5ebf298799e","clientId":"dashboard","scopes":["openid","profile","email","subscription"],"audience":["http://localhost:4444"],"authTime":"2090-01-15T12:00:00Z","amr":["pwd"],"code":{"redirectUri":"http://127.0.0.1/callback","challenge":"8AVMCJoG_6z8ayJMnvX9-IWuI4Hr9oFRf7jDAow8LBc","nonce":"2S77NWX4KS6ETCIWW4LPEVED4S"},"generation":0,"createdAt":"2090-01-15T12:00:00Z"}');
INSERT INTO tollgate.grants VALUES ('01a2aa57-bbc6-780e-a923-10f77dc7beb8', 2796299073205735, 3790756800000, '{"_id":"01a2aa57-bbc6-780e-a923-10f77dc7beb8","revision":2796299073205735,"expiresAt":"2090-02-14T12:00:00Z","sessionId":"01a2aa57-bab3-7ae8-a730-889f793aebad","userId":"01a2aa57-b878-7165-a44d-d5ebf298799e","clientId":"dashboard","scopes":["openid","profile","email","subscription"],"audience":["http://localhost:4444"],"authTime":"2090-01-15T12:00:00Z","amr":["pwd"],"code":{"redirectUri":"http://127.0.0.1/callback","challenge":"78ZM6yExarvZTg279uYvbO8aD3W2DDD4pyNN7SygwY8","nonce":"YE6BMNDWNY53QYT4V6B6MBSFNC"},"generation":1,"refreshUntil":"2090-02-14T12:00:00Z","createdAt":"2090-01-15T12:00:00Z","revoked":{"reason":"manual","actor":"client:dashboard","at":"2090-01-15T12:00:00Z"}}');
INSERT INTO tollgate.grants VALUES ('01a2aa57-bbef-74f8-9a1f-18361848c692', 679514264932727, 3790756800000, '{"_id":"01a2aa57-bbef-74f8-9a1f-18361848c692","revision":679514264932727,"expiresAt":"2090-02-14T12:00:00Z","sessionId":"01a2aa57-bbed-78be-85fe-11648a4e34a7","userId":"01a2aa57-b878-7165-a44d-d5ebf298799e","clientId":"tollgate","scopes":["openid","profile","email","subscription","offline_access"],"audience":["http://localhost:4444"],"authTime":"2090-01-15T12:00:00Z","amr":["pwd"],"direct":true,"generation":1,"refreshUntil":"2090-02-14T12:00:00Z","createdAt":"2090-01-15T12:00:00Z"}');
INSERT INTO tollgate.grants VALUES ('01a2aa57-bc09-7ec2-9e91-30281bb964f0', 1191373912231316, 3790756800000, '{"_id":"01a2aa57-bc09-7ec2-9e91-30281bb964f0","revision":1191373912231316,"expiresAt":"2090-02-14T12:00:00Z","sessionId":"01a2aa57-bc08-765b-9ece-5734ab21a0a0","userId":"01a2aa57-bbad-726a-803b-84fb063f245e","clientId":"tollgate","scopes":["openid","profile","email","subscription","offline_access"],"audience":["http://localhost:4444"],"authTime":"2090-01-15T12:00:00Z","amr":["pwd"],"direct":true,"generation":1,"refreshUntil":"2090-02-14T12:00:00Z","createdAt":"2090-01-15T12:00:00Z"}');
INSERT INTO tollgate.grants VALUES ('01a2aa57-beab-7346-8d01-9e37b270c605', 1138852278829614, 3790756800000, '{"_id":"01a2aa57-beab-7346-8d01-9e37b270c605","revision":1138852278829614,"expiresAt":"2090-02-14T12:00:00Z","sessionId":"01a2aa57-bea9-7cab-b6f0-0f7f3db56f32","userId":"01a2aa57-be77-7aca-bd96-5fe259a330db","clientId":"tollgate","scopes":["openid","profile","email","subscription","offline_access"],"audience":["http://localhost:4444"],"authTime":"2090-01-15T12:00:00Z","amr":["pwd"],"direct":true,"generation":1,"refreshUntil":"2090-02-14T12:00:00Z","createdAt":"2090-01-15T12:00:00Z"}');
INSERT INTO tollgate.grants VALUES ('01a2aa57-beff-78b0-bf16-433c6a7f8631', 2761564877100571, 3790756800000, '{"_id":"01a2aa57-beff-78b0-bf16-433c6a7f8631","revision":2761564877100571,"expiresAt":"2090-02-14T12:00:00Z","sessionId":"01a2aa57-befe-7314-8603-b304ef6b5b41","userId":"01a2aa57-be77-7aca-bd96-5fe259a330db","clientId":"tollgate","clientEpoch":"/A47LQQON5U","teamId":"team_01a2aa57-bee0-7119-a1b8-28c0cc1fd6dc","scopes":["openid","profile","email","subscription","offline_access"],"audience":["http://localhost:4444"],"authTime":"2090-01-15T12:00:00Z","amr":["pwd"],"direct":true,"generation":1,"refreshUntil":"2090-02-14T12:00:00Z","createdAt":"2090-01-15T12:00:00Z"}');
INSERT INTO tollgate.grants VALUES ('01a2aa57-ba1a-799c-8709-18afde158189', 546507344141394, 3790756800000, '{"_id":"01a2aa57-ba1a-799c-8709-18afde158189","revision":546507344141394,"expiresAt":"2090-02-14T12:00:00Z","sessionId":"01a2aa57-ba18-7d62-b886-71cbabb60f6b","userId":"01a2aa57-b9a9-717b-bd73-9356f144c1eb","clientId":"tollgate","scopes":["openid","profile","email","subscription","offline_access"],"audience":["http://localhost:4444"],"authTime":"2090-01-15T12:00:00Z","amr":["pwd","otp","mfa"],"direct":true,"generation":1,"refreshUntil":"2090-02-14T12:00:00Z","createdAt":"2090-01-15T12:00:00Z"}');
INSERT INTO tollgate.identities VALUES ('zo_9YiSNtZ1V3A_BDGZ9gOY7TOfUl51XA6o5oQUlXv8', 817666769138744, NULL, '{"_id":"zo_9YiSNtZ1V3A_BDGZ9gOY7TOfUl51XA6o5oQUlXv8","revision":817666769138744,"provider":"google","subject":"100000000000000000001","userId":"01a2aa57-ba96-7c95-bf55-06d5fa9dbf76","email":"linked@example.com","linkedAt":"2090-01-15T12:00:00Z","lastUsedAt":"2090-01-15T12:00:00Z"}');
INSERT INTO tollgate.jobs VALUES ('01a2aa57-b96d-7eeb-88a0-7a68fd6af5be', 1467173885085480, NULL, '{"_id":"01a2aa57-b96d-7eeb-88a0-7a68fd6af5be","revision":1467173885085480,"kind":"usage-news","state":"new","payload":"dh0UZngT6MSdhdwUN14eMGGOSU8mOkfjWDq+0XJLartVyTLb0ZYNQKwgmmsn12VLDii7/bU+LjmVjx6Q1VxlQwana+en7zj51dcqQvsgnWoIKOEEY+PPC9vPDLfl9ALUH/ONs4033gFA2IbvcH22jiLSXn1m2Wk/VTEqKg==","runAt":"2090-01-15T12:00:01Z","attempts":0,"createdAt":"2090-01-15T12:00:00Z"}');
INSERT INTO tollgate.jobs VALUES ('dlv_78bf4095cefae74a387862a9', 1923192155773617, 3790756800000, '{"_id":"dlv_78bf4095cefae74a387862a9","revision":1923192155773617,"expiresAt":"2090-02-14T12:00:00Z","kind":"webhook/whe_4da8be68cb751b7182cfc7be","state":"new","payload":"vmBl3lx0xk80b5TuUrk4BCi5z5bN7+yHbRzf1pGYTCJt5EkJU2lSGfD1/Ned/jZXB4x31H53coDkEg==","runAt":"2090-01-15T12:00:00Z","attempts":0,"createdAt":"2090-01-15T12:00:00Z"}');
INSERT INTO tollgate.jobs VALUES ('01a2aa57-b906-755c-9e6b-887a0f4a1185', 1578271205476239, NULL, '{"_id":"01a2aa57-b906-755c-9e6b-887a0f4a1185","revision":1578271205476239,"kind":"usage-news","state":"new","payload":"argqRlsCd9XI7IV4E46nfumSiLHO56Whrp3IyOAKbcD3mtHjRRbS7Zxyqviw2ZqJLHvYt+SSXWONrMxEjP8HarZcq7tk1Y95yIZ4vEooQ+0BLOgmiVPH9h9LBzCtbPwFerdzMX/eo7rdXE7Y2KtjOSIA7/o5tJtXD3tJ/A==","runAt":"2090-01-15T12:00:01Z","attempts":0,"createdAt":"2090-01-15T12:00:00Z"}');
INSERT INTO tollgate.jobs VALUES ('01a2aa57-bf01-7771-83c4-9169f014b80d', 3755803360708911, NULL, '{"_id":"01a2aa57-bf01-7771-83c4-9169f014b80d","revision":3755803360708911,"kind":"usage-news","state":"new","payload":"racwYuBS9C7FneMD0NAaarXVqieuGeXYhLwvDvnUuqX9rCDRVhCqCk8n7BGhhyHC+KP5bn0R2jzj1oS0IbJo3bDtUg4m75AyRp6s+xntiemI9ZGAdYJYvXI1+TeYOn2F80Z2rJVrJRad9CAZLF2n5Y6jsnvw1fmfc4YBjv5k/QIU","runAt":"2090-01-15T12:00:01Z","attempts":0,"createdAt":"2090-01-15T12:00:00Z"}');
INSERT INTO tollgate.jobs VALUES ('01a2aa57-c101-73fc-9523-0c34081376bd', 4264255451656047, NULL, '{"_id":"01a2aa57-c101-73fc-9523-0c34081376bd","revision":4264255451656047,"kind":"mail","state":"new","payload":"AC5kIhIvJsqPU2BU2Rj6CsO0JRS5zmATBH4xzTo+tQ196UQFTeWVdiJd03CsGRlj6kDjwDWMILCfYjmKh2j9+4Uwtg9GIKX2QBR6LZdsWx+7aH5AZrdN82llq8doQYuZ87kU3YI9KtQt4TwUfLp2GbQ0wnoQdxZiYmydT2SKYnWX3I1CVyHUSY0ZLXsj/KgAtlGX1XtChN3yn+ovYGn0gfWrlysooLYlByv8Mj7yHP4Kgo4GxzyyAk3Ef+ugLs3YpBvRA78eRUqFI+HTSthHPB32t3YrU+d47lKgE+UzpEsnZVOged4LJeKYOYbRM9N2p9NAT46kPt5RiB38K0AEHV+CTSqq1nqIichtburiW2dT4WyqdSrxB0hChsoiJTHA7RBNTIckAjbQ835J+HnLziFzGoGeMGOIVnBNkBDQ5UUNWBZ1V4UTR8Y3wqB0wI6GjeW2bJ6WO0sxOr5W4Hu6qhOqwu/DLfj8JRUoWUGkuUeHSD3/qcwUb7s1EQrcxAhGEsbxv9g8AdKoeGSZPaAN07pryTcZaFqKKFJocgIcc7CLH6Ho4eSgE/Lk9papLJOJjaRbvpNrN4HlEuqo6182gHxyyJgEoIvZkxEt+e9MOO7Cqarhx2hIBtw8lRXVv9TapssRHaUVrLb4ku/KuFSzemn0ItjECva5FouPjl+qFHNaDAx27Catgp1/F9trG6XnZ3hvFx43ekaAMLqH7R09p0IkS+2dFTCiVpg92/by7F6J3Hm0YIUlh+ePQtKTwDFCdbo2li0FdqPE8ZbH24SYb2GdaLp5H+l+Ul3MnzlHDhJGGqtT6WBDG2YRyhFiGhtzFUtS1TJPfm51n4mmQFyiaXjBzAPzNXlgjxCnLJo5EwqcsO+OTFGj76IP/ac1v2+4HzY4sokBEYNWvihWDjb1kzOhKDOBsn+hdSLG","runAt":"2090-01-15T12:00:00Z","attempts":0,"createdAt":"2090-01-15T12:00:00Z"}');
INSERT INTO tollgate.jobs VALUES ('cs_test_6VGAMEO3RKRQZIS3-0', 2049492071642658, NULL, '{"_id":"cs_test_6VGAMEO3RKRQZIS3-0","revision":2049492071642658,"kind":"stripe-purchase","state":"new","payload":"rGBU7S6yq8TJ2W/wsfF5G0rwvbdgWe3OxvGo9/0hoFn1u9j4BkDsHjzLZRTfWRmZezkWASndHDNRSF05FCFGK/3TXiInwigRcFe5tanYFw==","runAt":"2090-01-15T12:01:00Z","attempts":0,"createdAt":"2090-01-15T12:00:00Z"}');
INSERT INTO tollgate.key_rings VALUES ('ring', 1692952400966557, NULL, '{"_id":"ring","revision":1692952400966557,"keys":[{"id":"XYLQGQNTGRMA4NXC","algorithm":"ES256","state":"retired","since":"2090-01-15T12:00:00Z","public":"MFkwEwYHKoZIzj0CAQYIKoZIzj0DAQcDQgAEvHejDg0/N48bI5MCMkMghCZkhT1NOfZiy9Nqmpf50u1SVrVvfHNUtz2YWX5OfnEt7I7bEAEtlWzvkpPUCljLmQ==","neededUntil":"2090-01-16T12:15:00Z"},{"id":"5BCQO5LW4QBAJXBV","algorithm":"ES256","state":"current","since":"2090-01-15T12:00:00Z","public":"MFkwEwYHKoZIzj0CAQYIKoZIzj0DAQcDQgAE0Fqi4p4Y2Zfw9bShIZRGUyQUYAge69MwTKQg5SSH0JeY0rysvurfZfWLC+1V4KW+bgTyzwZQeHDzHdtiZpF/mg==","sealedPrivate":"lB/btsOGPuK4apTh2ztwsg2QZwEIlsfTOatYq2yNl5lbq4yRTbDqDyON56aEsOeXH+TG9XTID/S7W5YNcVnP9MJt01Gj992jNcnI7WVWgxLLbeKpsx4iIhTWYQi3jLpfcGIH6Dtz1Tmb/xnEyzT0u+a9RoqIvVeQ7F7evEdkzHK06W7J5I4Xbvi76MEYDjt6CJjonASmtCML8j9PVAzolrVBto+AoQ==","neededUntil":"2090-01-16T12:15:00Z"},{"id":"WR3WECTQJV2DPPB5","algorithm":"RS256","state":"retired","since":"2090-01-15T12:00:00Z","public":"MIIBIjANBgkqhkiG9w0BAQEFAAOCAQ8AMIIBCgKCAQEAvJfTNksxarxG/pjOBWgK1y0iY32smpIy03WCxcwYOFiv1f2c3NGcGBk/w4P8lj2Fc8YJXuz0CkoRkyS8u4F1B7lqTMTrxzLlMO9mfkT7qQBPx8v4pBjff9ox47h/aSAUiCa1fAMG0SdHd4ticpWeb7eGNJT8sfd3ouuG0lqnXp51/8xdRQaApLDMSXgcBL+3SLm48iO3MSiClD4xY1c2yUh+5hFjX+42+p4nZvs9Pl1mx2n3ecxC45h78xsaDGjJSjh6ukiPa3LjkZGJ3jk0C6CiykfVKNLgdZOse5gdBgOv+WC5zWzhtXGZfvd25sXGGERjNondwo7T+Q1oBYMVvwIDAQAB","neededUntil":"2090-02-15T12:00:00Z"},{"id":"UHU22K7USB6Z3JT6","algorithm":"RS256","state":"current","since":"2090-01-15T12:00:00Z","public":"MIIBIjANBgkqhkiG9w0BAQEFAAOCAQ8AMIIBCgKCAQEAru2dcDeHDlWtWRceT6QcrDUFJL2uY+p2yMqB0PRbmlrfwJUlI2Ig5zOwPwNv0QqvMgOPmliPW3zmhDfCtRTsSbIwZDBepeCVbhUcYc0lhRdjHl+pLrZHoOrLCNQ2RGPB1Vj5MSQpwM+tzkvjca49a4DepTUtiZtW+wORe6n1ZBcBgMDnDdvHi2xTEXA0U1JvtjszBoh9ya2GGZpzVTAF4KG9m8g6nQLM0bV+K6FL5rAQtzcKqGp/IdfKNyaaUYj/YOk6T2IlZaJaBVRjJPgAKKCNHnA7eWosQ+4suCZWhayT0uX+nk2ChjyxEXcx1q8+2PtIJRq9p/xSUGEaJM2VjwIDAQAB","sealedPrivate":"/kigScvj+7dsg8YnOeS9VhJvloUSOAtE5Pydg7LNhsWcUKU/pIM1SIyOe56k7phn6h+yzTUB3abvXAWSjjZIDDgEBhN8L2Nf/xxn4VwTlH2k2pLyHe2YNGyYHhhhUWcN/RGJkTC/TUjNsNjf23uP94ql3tkIM8vUC96mn3K6CyzWuVd69E/sjQlG+am+Ec08sMvQH0SQes/qJ5EPa1T2WPSjTnHEzOjhDDuTgJ1125z4Hc54mwcdGxFVvk7UcdfnMLgA+gvioEJmBcw417Am15C92HwJUJ3loAk902KQxKPkMX8h/xOhnK4M+45VVc9u7iIOBPL6I1lsxwp0XkyyO4Rnm3xezIDKKq3lkfMB2FEjFwIKr1swIixAbOtFP25m2sCvqn+9GwH0M3izM+q+MZ6qi+9WPU+U+CNkQmJEmP0a48cck2GhVaI1ZWYPM4Kb/bsDOdOUviSZNA+X19R57N5sy0XbHafsOmUXnocSWZTvBorTmnzyOrEsfF/D9Jyd+qk1J6bOAUex0o3V8a9aIPs4mw0aYYyNQ8v3vPlSvukOHhczeOzB7aQVZIft9Z+I2G/cSrnq+A/iDg/zGZEZFFs2MwtJ/O55Tx2EH8oH7I0+V5znUsqIlOzBPHnd9rG5x4ck2seQwjrnw951Gu17ftrne+olBc+ODOGkkr1QN4+Afuwg9AZYReqc3iXc7TLR7/eutJjceTUF4s9WYQc95MSXKSktEyR2hfD7OC9Nqmxk5sriLvkv7qhcT5bj8L7rZ72EgMvNVqDyuw1V1WMQZvc55C/JmNmTjMcRxnKXGL/awjlEuElP94DYFeuoXfDQkAyzWu9qcE/veenrzXRUq1WmRyc+O1MSoLtxLJU5/AF7191bqIzGDM6jt9JbFA1oEa1SfDXpClyFCSRPzIw7ocao/zI6LWTOQSF/LlqOADfq8n1B9fK07+ny8E+fNtS4vh8A4o3W1JPsrUsfJ6017VnPL6lpCAmOd4ptRIBSnPsoixMsaiKMBa1BXDoqbPQC+OydTm6Ivcs0lhgIJcVbgRUgY1/po3OmJ/A8peGRxTLRwplbEO84404OGJ2uyhTEaBhZXr6ltyJbtS1Jeq0QfbuvAcOP3vBuDQkBJYk8iyb9pqZTvfgn26HMqys/ePr3CtZVUArEcSpPv00Ygaseagy3n/tAj4Oh9CpSs/4og5jFA4z9rxIgmPkaOjulcZyZ4SgBJHfo2Ef2ZqlaeU+mAMxiuOVM0ao06X0LVUdQS4JfSsZBCBmL8jtxv4SquvAa/zJGVegBlYShcsEQPj/L59NfxS1DFJwGKFpSjheusPbAt1d6EqLmoFi4/AwOjwJINXfIVRpYZ49so1FJ4dAOuPJyeHTUWuJp+aRa93o0SC+QQwwZIBRw9RVBnD79W4xtsdvT/ZCFcOGsLEH2ZfhAT/untwL4rTm9oJIKm15h3wghhZRkqg4+66+H47jEARNjuu9ylnN0WKrYDNhlsdmakCY8sSxmbtIAGdZ5qiuUoSRWM3hf8Cj/dj5/pQfQ2W8Setw11KtozP5XU0P3wiZiJYZakhNVhlU0je042v9rJHXlSn4IbaGdfEc9zI7dxZ1p7Jh4VnVvkr/EwLhsrEHxS6eZ9wzDBCc4p/X+0+28zqgOoJfdpX7CPQ0yTpC6Rw=="},{"id":"RQIXLNVNVRS2I52Q","algorithm":"ES256","clientId":"stored","state":"retired","since":"2090-01-15T12:00:00Z","public":"MFkwEwYHKoZIzj0CAQYIKoZIzj0DAQcDQgAE49RLbTYYPyzienhuIEclMROjxtkC/cn4U//9if0rEIUDcjZmURCqH5+9xyhjHLpAd+N9k1GKE7BaWoEWfs1MHg==","neededUntil":"2090-01-16T13:00:00Z"},{"id":"J5CESVFETUH6K5DD","algorithm":"ES256","clientId":"stored","state":"current","since":"2090-01-15T12:00:00Z","public":"MFkwEwYHKoZIzj0CAQYIKoZIzj0DAQcDQgAEVpJqqoORqBtsRxnjrG6ONkQ0fApixy5NHeLcu04l00DFPZU+BERXOCT/ZS+qF4xRIi3I5VTJE4xJcVWKQMSZjA==","sealedPrivate":"wyQ3q03UcytUPUi/YiulkWQ+MJxbgJxvUn26zHBddZlwL9LKi9t6EnB1fkT/2Pa6MKaCZPmbB/Dn+9kkPv6E+OJsm64ck8jO3G9lKAroAFjFG8xY/+vMSL5aYBY9TvqxDFLd4Wh7aA9GV53Ddg78uNGR+WYeayUyAbd+RW8vrTz0xgk3vYgWfx3a8ueJNLwQusoNHifZtYBMkwCXQBArhfup0OaISA=="},{"id":"R36F27CUFWK4AGCF","algorithm":"ES256","state":"next","since":"2090-01-15T12:00:00Z","public":"MFkwEwYHKoZIzj0CAQYIKoZIzj0DAQcDQgAEBtlF/lfJdF2tPeciLsL6RgLjUobgWXeBWi6qREnGlIlj2Ts4UlBoEhypl6QRrpUwREpaE0Urkt+uavanFvKmCQ==","sealedPrivate":"GStiz3oZNiq6apZsdUt3bBTiSjkzRJaGP6/1g6NGo483mzCiEbQ5Mwr+a34sSxQMBT54RM+WfMzax/DIaCkdkccqggzaOtxbSKrv1fNrzfA06fhv0da3BSMPsPADcl/V99qLhYE4OaGN92/Y1M+bRVOnwOppQYtMBm+wOztHJxnpv6b69rfmCkw9P/RBTvVXZqAlpFZ+obYSp9zrAqFnsw5TrydICQ=="},{"id":"5UOHWHVP7HHWQWYA","algorithm":"RS256","state":"next","since":"2090-01-15T12:00:00Z","public":"MIIBIjANBgkqhkiG9w0BAQEFAAOCAQ8AMIIBCgKCAQEAmb1XGuE4/ytbgyYnFjQpIGMX5kUbCUU4QMPFBzWcYutdyTaDRDhvMBWiJ4ES9yvC31o6iKZxEyn47V5yJVQdyV+D5HzFOYMkyiPW4lXtDLPvL8hEuC+ReGEW3op63a9B67dHMpqD3f2DIAkYMQkHjQVi7eoi0tdtAZi5al8xEsfW1/btrH79tlrqep71vo5NRIOjMAe4aYekTgZYKy+sJYwkAddZ62VWCumpZLAvhUbPxpdG0vax8Y5WQLnoLbeBkMNS+2oSJjcng32sWN8LLg246v8/gEL5VplPrwVSwomIW0Tr/MbfnV21UplzuEljiszGXu4bclcx52sDMrFCvwIDAQAB","sealedPrivate":"fsbsgZYTYTaY36R0gbghU9CAeZaS7cxP76Yu1ro73tvWg12aI4Cp1U1a1IFYc2uVu0pN/S/gx+iAEBVuBb+caqK1RgnNaz2AxSU3rGmdmORKVBbtAWbUymgcJLGkGa5z1JU3k09oNyfEAw1PB8IyAuh16ngacIb/ydlVMnanYSsXlMFlgln1GpQNm98smLqFQGWrmx4eh4V95YXX1IhsWIIlA4u1KeADFH2cf6EIz3zKD5jvR0lcz/a1XLUNJ9XBYBeoyVVRyF11YxR6qax+Fz8E1bEnt4DqtBGSgCSPYw8GUnwle12u3N6DojvIwbyHgnYXnK9faqsuh4hCcUMP26Oo8QhHWf3oRm72U/G9snmR6tgTpVjvHhduFpmMIKA4BhLRjRPboQP+z5Ww/FzixjulcHfSqThS+LGuFk0KQUGJCMXayAV3k6OHbn0wMK+GJFKM97bSysCWHD4gJt95ucXce86Hc1F/WOqDGbCuEuTY1OEeTVxVE9ntDUzMddaFr5PTlo3f3FRUanezsm8HVRE9V56anFrbmyTA9nNAT0Zmn0f8HOzwBLc59rcMte5MhUTVG3aH5Jd0tJKhe5uVMydfxgvzo3/xTUD+g3P3X2n8t5vKoIxmyzYZW7SJlRT6p24fs1MnP22mSMpc3MuQCbQE1fL4vKfUr6605Dn+YIByz85PHO2WQzbXqSsamXVnL15BYm/zLuT8yPdxBOqMNZ0hj+xhIAqWVTISPqu/RHJ9X94GNL07dOGXJENEGvO6oikgTIwdD3uu2wNRJJWWkMKsYWQNGDm27nmHHm7crGNBCecbMZ2wd3hKirqpYem4jDXrRoHO8rhGtyvS8EYpWp/Q+62RFa/ajSS9jIWk5s1gJ+74BrsESbk7kSi077OdtWiclRFl6eU0nvOxZKCjGehCqRtdhISn6bTD+MDyYz5QsJlLzysWHPso+j60ZP02RoMZaWGPMOJpHT+kzEc9D5/081D3utCQAyhocvl5dBAxiI1iQdbIGoU/kHZEJUOU9QzqUC6FOY4Z85CzjGN8A8hcH2heko2sV5+UDLOU84pT8UAd8Cs8ow1pF5N+R5na/EbF82WkC5J55Fi8WA4RbcG71dEKVZak0i8R3mkSH9ken/PPk0gCEL78u4TyeLW4m0jyGdRZiokPl5Sul+UbAQZ0jzk4zF/KNr3CAHEIMaLlf3WwD8p1bn3TrqbuvPAxwzVFq4aJTV3yFZ7nmcnbo7DYdqi0pkJnszzzs2kTj9IDkICxpXtxNWxontfmdPolgQ0/7WJ4Yp0W6Fo0SNCYQwRSRoesXWpLgi/fLz+RdZqY/2JSBIBozb+U8H++J6qvio96YZY0b3br277Ev1+mJZSbSdHrvGbS6Ueg7yBZxIi3N4ngJtv91qvdaXnYP4N5rf4tqoa2XzJbrRR9DvytxUBWuIZ8sMbcA9GnjvVtV1PYnDimUDYhpvt8gs9Tl+Gunp3K6LQrspp72qhjxZYme5ncrtJRfx41PNsRNZlN3yqpuuHcevrmNeSj3Je7jn8mUZGITdO0ToRwqrx83yX5L6GYLEtILeU92r5xA78UoUPwCA/oXDnKUcrZ5IhgW60qBLMB4P94z01dT2b7xsMTGdZDrquEY82lGBypv37Gul3ZQpca0fqMNt3xuGrp"},{"id":"GQLMJILDZ7KPJWTE","algorithm":"ES256","clientId":"stored","state":"next","since":"2090-01-15T12:00:00Z","public":"MFkwEwYHKoZIzj0CAQYIKoZIzj0DAQcDQgAE5QO1vEIZ8xrlzRvvIInEIlt8Cjq4mfl6yCcpqrW49OUWSXbT0kw2uQ046RMLB0UAepdZXmeAC+UQq+7faUpXHg==","sealedPrivate":"dgy6Jx1oThiiah4ppCLwZhiVBsEWopTICeUwfEdHQJR/A/HKMeCqS9eShJFqeG3SSyX+tBYvA2KbVHP91aGdql8Y+TQRx55b+fbj88LWBYc2HB1NAk0hLl/spsjSQ03N4/Fk5UDMyj6mLHKz1bKuLV4temuKJSu4pjx695bkeVNUfqxV8ArzbPWd0IlulP4e3eUsn/+7NVYKMnLpYp6FeyBs9jQbCg=="}]}');
INSERT INTO tollgate.locks VALUES ('left by a crash', 779713988893101, 3788164830000, '{"_id":"left by a crash","revision":779713988893101,"expiresAt":"2090-01-15T12:00:30Z"}');
INSERT INTO tollgate.logout_watches VALUES ('01a2aa57-bab3-7ae8-a730-889f793aebad partner', 2516643636211059, NULL, '{"_id":"01a2aa57-bab3-7ae8-a730-889f793aebad partner","revision":2516643636211059,"sessionId":"01a2aa57-bab3-7ae8-a730-889f793aebad","userId":"01a2aa57-b878-7165-a44d-d5ebf298799e","clientId":"partner","checkAt":"2090-01-15T12:00:20Z"}');
INSERT INTO tollgate.passkeys VALUES ('01a2aa57-ba92-790e-b5a7-3b3335342a7a', 366340484943918, NULL, '{"_id":"01a2aa57-ba92-790e-b5a7-3b3335342a7a","revision":366340484943918,"userId":"01a2aa57-b9a9-717b-bd73-9356f144c1eb","name":"Laptop","credentialId":"LvjcnSxcDNEWLzJyZgg6uA==","publicKey":"pAEBAycgBiFYIC743J0sXAzRFi8ycmYIOrh6ChGvBKQKyPssWil7u24z","signCount":7,"backupEligible":true,"createdAt":"2090-01-15T12:00:00Z","lastUsedAt":"2090-01-15T12:00:00Z"}');
INSERT INTO tollgate.past_catalogues VALUES ('0000000001', 3034246611891924, NULL, '{"_id":"0000000001","revision":3034246611891924,"version":1,"defaultPlan":"free","plans":[{"id":"free","name":"Free","stripePrices":[],"quota":{"batch":10},"features":[],"trialDays":14},{"id":"deal-500","name":"Deal","stripePrices":["price_500"],"quota":{},"quotaPeriod":"month","features":[],"hidden":true,"metadata":{"$a.b":1}},{"id":"pro","name":"Pro","stripePrices":["price_pro"],"quota":{"batch":500,"live":-1},"features":["diarization"],"rateLimits":[{"limit":100,"per":"1s"}],"maxSessions":9}],"creditPacks":[{"id":"small","name":"Small","stripePrice":"price_pack","meter":"batch","amount":100}],"whole":true,"savedAt":"2090-01-15T12:00:00Z","savedBy":"client:operator"}');
INSERT INTO tollgate.past_catalogues VALUES ('0000000002', 2352320036483805, NULL, '{"_id":"0000000002","revision":2352320036483805,"version":2,"defaultPlan":"free","plans":[{"id":"free","name":"Free","stripePrices":[],"quota":{"batch":10},"features":[],"trialDays":14},{"id":"deal-500","name":"Deal","stripePrices":["price_500"],"quota":{},"quotaPeriod":"month","features":[],"hidden":true,"metadata":{"$a.b":1}},{"id":"deal-1000","name":"Deal","stripePrices":["price_1000"],"quota":{},"quotaPeriod":"month","features":[],"hidden":true,"metadata":{"$a.b":1}},{"id":"pro","name":"Pro","stripePrices":["price_pro"],"quota":{"batch":1000,"live":-1},"features":["diarization"],"rateLimits":[{"limit":100,"per":"1s"}],"maxSessions":9}],"creditPacks":[{"id":"small","name":"Small","stripePrice":"price_pack","meter":"batch","amount":100}],"retired":[{"plan":"deal-500","at":"2090-01-15T12:00:00Z"},{"plan":"deal-500","price":"price_500","at":"2090-01-15T12:00:00Z"}],"whole":true,"savedAt":"2090-01-15T12:00:00Z","savedBy":"client:operator"}');
INSERT INTO tollgate.purchases VALUES ('cs_test_6VGAMEO3RKRQZIS3', 1337931557642466, 3803716800000, '{"_id":"cs_test_6VGAMEO3RKRQZIS3","revision":1337931557642466,"expiresAt":"2090-07-14T12:00:00Z","accountId":"01a2aa57-b878-7165-a44d-d5ebf298799e","state":"open","pack":{"id":"small","name":"Small","stripePrice":"price_pack","meter":"batch","amount":100},"openedAt":"2090-01-15T12:00:00Z","paymentId":""}');
INSERT INTO tollgate.pushed_requests VALUES ('_JXKfnyo-iX0s0B4T6Szh6l7-SMk7Aj2O7_3s_e4B-E', 3146686933981700, 3788164890000, '{"_id":"_JXKfnyo-iX0s0B4T6Szh6l7-SMk7Aj2O7_3s_e4B-E","revision":3146686933981700,"expiresAt":"2090-01-15T12:01:30Z","sealed":"b-cLAibyl1FFeP6g8-J2L29CmrtOBrTUqRtAeXqJCZ3RAesqbhDEmX6Q1WUVf897qkdYpzmHIX4Slr6a2flqkq_iCjjAfLzJSV4rtG5-B2ONutmYHXANvDjXvPsRDsoKZFUhQ3P_-flC-249pwnrnywulf8wk16mv5WA_0_EfgUEyq0pY8MzDVctda6JRb1xLQwgnw68_uPtMMnJeh2pNqXXrbrUgpG2Bj4wEPA-Rit0xm4Jp4MqI0WWIIvrZ0dGnRYDc4FAYkDO1yDIEMjBZnv7Vb8b2FrDFR4FV1hmrdt7KXQhfhdgwHSwn7t1xt2m-eRnDQs0O1QNI3ie9jPoIu9_jb6Z1ERowQ3wYDPSaTACFpWP23x1bZPGLdCSlGCa-TKC1SwJpV-ruYISrl9ouhCIkkE4b5JOHlfoggtx36uDh4ZF0n8rpAM"}');
INSERT INTO tollgate.revoked_tokens VALUES ('OWQTBQNUSNAA6NDTK3RB4LDEZD', 1125225423946693, 3788168460000, '{"_id":"OWQTBQNUSNAA6NDTK3RB4LDEZD","revision":1125225423946693,"expiresAt":"2090-01-15T13:01:00Z","reason":"manual","actor":"client:stored","at":"2090-01-15T12:00:00Z"}');
INSERT INTO tollgate.secrets VALUES ('root', 782069009282838, NULL, '{"_id":"root","revision":782069009282838,"sealed":"qejwhlkS4ithKvnRQe4hyQ9Y/SMNOM/k1Eo5HrPFmc7CbevvzbP9NDq+NLLV0XZATiEcEO1XvPn7ijD0U4yigHafkkTNrUI="}');
INSERT INTO tollgate.sessions VALUES ('01a2aa57-bb0f-71a5-8cb0-a70f236b19c3', 1458261461775690, 3790757100000, '{"_id":"01a2aa57-bb0f-71a5-8cb0-a70f236b19c3","revision":1458261461775690,"expiresAt":"2090-02-14T12:05:00Z","userId":"01a2aa57-b878-7165-a44d-d5ebf298799e","device":{"userAgent":"Go-http-client/1.1","ip":"127.0.0.1"},"authTime":"2090-01-15T12:00:00Z","amr":["pwd"],"createdAt":"2090-01-15T12:00:00.001Z","lastUsedAt":"2090-01-15T12:00:00Z","state":"live"}');
INSERT INTO tollgate.sessions VALUES ('01a2aa57-ba18-7d62-b886-71cbabb60f6b', 1471362146655045, 3790757100000, '{"_id":"01a2aa57-ba18-7d62-b886-71cbabb60f6b","revision":1471362146655045,"expiresAt":"2090-02-14T12:05:00Z","userId":"01a2aa57-b9a9-717b-bd73-9356f144c1eb","device":{"userAgent":"Go-http-client/1.1","ip":"127.0.0.1"},"authTime":"2090-01-15T12:00:00Z","amr":["pwd"],"createdAt":"2090-01-15T12:00:00Z","lastUsedAt":"2090-01-15T12:00:00Z","state":"live"}');
INSERT INTO tollgate.sessions VALUES ('01a2aa57-ba98-78bc-953e-475dc8c3260b', 3116190601887036, 3790757100000, '{"_id":"01a2aa57-ba98-78bc-953e-475dc8c3260b","revision":3116190601887036,"expiresAt":"2090-02-14T12:05:00Z","userId":"01a2aa57-ba96-7c95-bf55-06d5fa9dbf76","device":{"userAgent":"Go-http-client/1.1","ip":"127.0.0.1"},"authTime":"2090-01-15T12:00:00Z","amr":["fed"],"createdAt":"2090-01-15T12:00:00Z","lastUsedAt":"2090-01-15T12:00:00Z","state":"live"}');
INSERT INTO tollgate.sessions VALUES ('01a2aa57-bab3-7ae8-a730-889f793aebad', 4114190296551465, 3790756800000, '{"_id":"01a2aa57-bab3-7ae8-a730-889f793aebad","revision":4114190296551465,"expiresAt":"2090-02-14T12:00:00Z","userId":"01a2aa57-b878-7165-a44d-d5ebf298799e","device":{"userAgent":"Go-http-client/1.1","ip":"127.0.0.1","deviceId":"device-1"},"authTime":"2090-01-15T12:00:00Z","amr":["pwd"],"cookieHash":"k3XOu6e55vLCGp2CogZrnOH9FXRDk6Vu89WuNdiB4BU=","cookieUntil":"2090-02-14T12:00:00Z","createdAt":"2090-01-15T12:00:00Z","lastUsedAt":"2090-01-15T12:00:00Z","state":"live"}');
INSERT INTO tollgate.sessions VALUES ('01a2aa57-bbed-78be-85fe-11648a4e34a7', 665563329539963, 3790757100000, '{"_id":"01a2aa57-bbed-78be-85fe-11648a4e34a7","revision":665563329539963,"expiresAt":"2090-02-14T12:05:00Z","userId":"01a2aa57-b878-7165-a44d-d5ebf298799e","device":{"userAgent":"Go-http-client/1.1","ip":"127.0.0.1"},"authTime":"2090-01-15T12:00:00Z","amr":["pwd"],"createdAt":"2090-01-15T12:00:00.002Z","lastUsedAt":"2090-01-15T12:00:00Z","revoked":{"reason":"logout","actor":"user:01a2aa57-b878-7165-a44d-d5ebf298799e","at":"2090-01-15T12:00:00Z"},"state":"ended"}');
INSERT INTO tollgate.sessions VALUES ('01a2aa57-bc08-765b-9ece-5734ab21a0a0', 3588130664625130, 3790757100000, '{"_id":"01a2aa57-bc08-765b-9ece-5734ab21a0a0","revision":3588130664625130,"expiresAt":"2090-02-14T12:05:00Z","userId":"01a2aa57-bbad-726a-803b-84fb063f245e","device":{"userAgent":"Go-http-client/1.1","ip":"127.0.0.1"},"authTime":"2090-01-15T12:00:00Z","amr":["pwd"],"createdAt":"2090-01-15T12:00:00Z","lastUsedAt":"2090-01-15T12:00:00Z","revoked":{"reason":"admin_action","actor":"client:operator","at":"2090-01-15T12:00:00Z"},"state":"ended"}');
INSERT INTO tollgate.sessions VALUES ('01a2aa57-bea9-7cab-b6f0-0f7f3db56f32', 411958928895365, 3790757100000, '{"_id":"01a2aa57-bea9-7cab-b6f0-0f7f3db56f32","revision":411958928895365,"expiresAt":"2090-02-14T12:05:00Z","userId":"01a2aa57-be77-7aca-bd96-5fe259a330db","device":{"userAgent":"Go-http-client/1.1","ip":"127.0.0.1"},"authTime":"2090-01-15T12:00:00Z","amr":["pwd"],"createdAt":"2090-01-15T12:00:00Z","lastUsedAt":"2090-01-15T12:00:00Z","state":"live"}');
INSERT INTO tollgate.sessions VALUES ('01a2aa57-befe-7314-8603-b304ef6b5b41', 2168589903731405, 3790757100000, '{"_id":"01a2aa57-befe-7314-8603-b304ef6b5b41","revision":2168589903731405,"expiresAt":"2090-02-14T12:05:00Z","userId":"01a2aa57-be77-7aca-bd96-5fe259a330db","device":{"userAgent":"Go-http-client/1.1","ip":"127.0.0.1"},"authTime":"2090-01-15T12:00:00Z","amr":["pwd"],"createdAt":"2090-01-15T12:00:00.001Z","lastUsedAt":"2090-01-15T12:00:00Z","state":"live"}');
INSERT INTO tollgate.sessions VALUES ('01a2aa57-bf6a-74d6-bace-aa649afa3c81', 3880596115309195, 3790757100000, '{"_id":"01a2aa57-bf6a-74d6-bace-aa649afa3c81","revision":3880596115309195,"expiresAt":"2090-02-14T12:05:00Z","userId":"01a2aa57-bf38-7508-9969-6bbc0beb19b9","device":{},"authTime":"2090-01-15T12:00:00Z","amr":["pwd"],"createdAt":"2090-01-15T12:00:00Z","lastUsedAt":"2090-01-15T12:00:00Z","revoked":{"reason":"manual","actor":"client:operator","at":"2090-01-15T12:00:00Z"},"state":"ended"}');
INSERT INTO tollgate.sign_ups VALUES ('HbHtQpQMPJIQQ1VuJJl8mNnzt__4AfZQJxPZeRz4aek', 2416083109147882, 3788251200000, '{"_id":"HbHtQpQMPJIQQ1VuJJl8mNnzt__4AfZQJxPZeRz4aek","revision":2416083109147882,"expiresAt":"2090-01-16T12:00:00Z","email":"new@example.com","name":"Test User","passwordHash":"$argon2id$v=19$m=19456,t=2,p=1$kNDvk9T0R1ViH6sh0k56qw$sqhMXVtZkvI+yn4M97GHmLjsFhzfRCz+luHMyw3BcUA","browser":"","network":"v_-6vzephWrLSy6xbwPSUyOO0CsZYGgZskA1WoXG1J8","createdAt":"2090-01-15T12:00:00Z"}');
INSERT INTO tollgate.sign_ups VALUES ('LxtVmQ9WwAawUbyuPZUaChv6CXHCiARcMnj0WnbgO4A', 1832672868927147, 3788251200000, '{"_id":"LxtVmQ9WwAawUbyuPZUaChv6CXHCiARcMnj0WnbgO4A","revision":1832672868927147,"expiresAt":"2090-01-16T12:00:00Z","email":"queued@example.com","passwordHash":"$argon2id$v=19$m=19456,t=2,p=1$HH9EQ4MQm0ueAAUpXmJHtw$rOWvFaz+9LoYoRqaaPOgu9Vw47f7Hl4EFVpcT8cgOq8","browser":"","network":"v_-6vzephWrLSy6xbwPSUyOO0CsZYGgZskA1WoXG1J8","createdAt":"2090-01-15T12:00:00Z"}');
INSERT INTO tollgate.spent_values VALUES ('id-token:k_Z3L-gaWbE5bNsdpIZE4zjDZ2bOJb3cEy0a203dJZs', 2137538009441720, 3788168700000, '{"_id":"id-token:k_Z3L-gaWbE5bNsdpIZE4zjDZ2bOJb3cEy0a203dJZs","revision":2137538009441720,"expiresAt":"2090-01-15T13:05:00Z"}');
INSERT INTO tollgate.spent_values VALUES ('a value', 333604116386525, 3788168400000, '{"_id":"a value","revision":333604116386525,"expiresAt":"2090-01-15T13:00:00Z"}');
INSERT INTO tollgate.subscribers VALUES ('01a2aa57-b878-7165-a44d-d5ebf298799e', 2196200413331018, NULL, '{"_id":"01a2aa57-b878-7165-a44d-d5ebf298799e","revision":2196200413331018,"customerId":"cus_J4T4V7AITS7MLNFM","customerKey":"cus_J4T4V7AITS7MLNFM","subscriptions":[{"id":"sub_N6733IXHHLSOXIFN","status":"active","prices":["price_pro"],"created":3788164800,"periodStart":3788164800,"periodEnd":3790843200,"cancelAt":3790843200,"trialEnd":3788164800}],"checkoutId":"cs_test_6VGAMEO3RKRQZIS3","syncsBegun":2,"syncStored":2,"plan":"pro","unknownPrice":"","reviewAt":"2090-02-15T12:00:00Z"}');
INSERT INTO tollgate.subscribers VALUES ('01a2aa57-b9a9-717b-bd73-9356f144c1eb', 2372638473914382, NULL, '{"_id":"01a2aa57-b9a9-717b-bd73-9356f144c1eb","revision":2372638473914382,"customerKey":" 01a2aa57-b9a9-717b-bd73-9356f144c1eb","grant":{"plan":"pro","until":"2091-01-15T12:00:00Z"},"plan":"pro","unknownPrice":"","reviewAt":"2091-01-15T12:00:00Z"}');
INSERT INTO tollgate.team_invitations VALUES ('Wgj12k6Mqy-PZ84nCo-y6FFOU9ADMJOCzsjUrU65sos', 2619188504869880, 3788769600000, '{"_id":"Wgj12k6Mqy-PZ84nCo-y6FFOU9ADMJOCzsjUrU65sos","revision":2619188504869880,"expiresAt":"2090-01-22T12:00:00Z","teamId":"team_01a2aa57-bee0-7119-a1b8-28c0cc1fd6dc","email":"invited@example.com","emailKey":"invited@example.com","role":"admin","invitedBy":"01a2aa57-be77-7aca-bd96-5fe259a330db","inviterEpoch":"A47LQQON5U","createdAt":"2090-01-15T12:00:00Z"}');
INSERT INTO tollgate.team_members VALUES ('team_01a2aa57-bee0-7119-a1b8-28c0cc1fd6dc 01a2aa57-be77-7aca-bd96-5fe259a330db', 815898849887639, NULL, '{"_id":"team_01a2aa57-bee0-7119-a1b8-28c0cc1fd6dc 01a2aa57-be77-7aca-bd96-5fe259a330db","revision":815898849887639,"teamId":"team_01a2aa57-bee0-7119-a1b8-28c0cc1fd6dc","userId":"01a2aa57-be77-7aca-bd96-5fe259a330db","role":"owner","epoch":"A47LQQON5U","joinedAt":"2090-01-15T12:00:00Z"}');
INSERT INTO tollgate.teams VALUES ('team_01a2aa57-bee0-7119-a1b8-28c0cc1fd6dc', 4016474401080313, NULL, '{"_id":"team_01a2aa57-bee0-7119-a1b8-28c0cc1fd6dc","revision":4016474401080313,"name":"Tëst ''Team'' 試","nameKey":"tëst ''team'' 試","billingEmail":"founder@example.com","sponsorId":"01a2aa57-be77-7aca-bd96-5fe259a330db","freeSince":"2090-01-15T12:00:00Z","createdAt":"2090-01-15T12:00:00Z"}');
INSERT INTO tollgate.trials VALUES ('0GHq20vP1_ZMSGq7w3ohiKfrXwbiMb8jLwu4A_A00S0', 3650408173781147, 3819700800000, '{"_id":"0GHq20vP1_ZMSGq7w3ohiKfrXwbiMb8jLwu4A_A00S0","revision":3650408173781147,"expiresAt":"2091-01-15T12:00:00Z","since":"2090-01-15T12:00:00Z","usage":{"period":"own-3788164800","used":{}}}');
INSERT INTO tollgate.usage VALUES ('team_01a2aa57-bee0-7119-a1b8-28c0cc1fd6dc', 1203527513109605, NULL, '{"_id":"team_01a2aa57-bee0-7119-a1b8-28c0cc1fd6dc","revision":1203527513109605,"periods":[{"period":"own-3788164800","used":{"batch":10},"reached":{"batch":100}}],"recent":[{"key":"YxpbfD35jAroSKHE1qSTZuWt","content":"rhJOPzdS","until":3788769600,"by":"service","charge":{"meter":"batch","amount":10,"period":"own-3788164800","service":"speech-api","date":"2090-01-15"}}],"day":{"date":"2090-01-15","tallies":[{"meter":"batch","amount":10}]},"news":[{"id":"01a2aa57-bf01-7766-9f0e-e9d0bee7ddad","at":"2090-01-15T12:00:00Z","meter":"batch","amount":10,"percent":100,"limit":10}]}');
INSERT INTO tollgate.usage VALUES ('01a2aa57-b878-7165-a44d-d5ebf298799e', 3190025388194368, NULL, '{"_id":"01a2aa57-b878-7165-a44d-d5ebf298799e","revision":3190025388194368,"periods":[{"period":"billed-3788164800","used":{"batch":100}}],"recent":[{"key":"xnJZZhtLLa_4tdHcbTSgrXgm","content":"rhJOPzdS","until":3788769600,"by":"service","charge":{"meter":"batch","amount":10,"period":"billed-3788164800","service":"speech-api","date":"2090-01-15"}},{"key":"Or1jKKc7cKu5zvpt3rie_8ZC","content":"rhJOPzdS","until":3788769600,"by":"service","charge":{"meter":"batch","amount":10,"period":"billed-3788164800","service":"speech-api","date":"2090-01-15"}}],"day":{"date":"2090-01-15","tallies":[{"meter":"batch","amount":100}]}}');
INSERT INTO tollgate.usage VALUES ('01a2aa57-b8e1-78f5-b841-6b0f74a121dc', 4206832092943335, NULL, '{"_id":"01a2aa57-b8e1-78f5-b841-6b0f74a121dc","revision":4206832092943335,"periods":[{"period":"own-3788164800","used":{"batch":10},"reached":{"batch":100}}],"recent":[{"key":"MsO_ANMSoeGSS8yrAM8TS0xA","content":"ILR6IXkf","until":32503680000,"by":"gift"},{"key":"gOol81XlnMfkRyFFAMpWwyQE","content":"rhJOPzdS","until":3788769600,"by":"service","charge":{"meter":"batch","amount":10,"period":"own-3788164800","service":"speech-api","date":"2090-01-15"}}],"day":{"date":"2090-01-15","tallies":[{"meter":"batch","amount":10}]},"credits":[{"id":"QB22KQa5MiXIwIJ9","meter":"batch","amount":5,"left":5}],"news":[{"id":"01a2aa57-b906-754d-8e81-b4602f1e2c09","at":"2090-01-15T12:00:00Z","meter":"batch","amount":5},{"id":"01a2aa57-b96d-758c-a008-3c3a97e71e2f","at":"2090-01-15T12:00:00Z","meter":"batch","amount":10,"percent":100,"limit":10}],"Periods":true}');
INSERT INTO tollgate.usage VALUES ('01a2aa57-be77-7aca-bd96-5fe259a330db', 44292055768997, NULL, '{"_id":"01a2aa57-be77-7aca-bd96-5fe259a330db","revision":44292055768997,"periods":[{"period":"own-3788164800","used":{" team_01a2aa57-bee0-7119-a1b8-28c0cc1fd6dc/0 batch":10,"batch":10}}],"recent":null}');
INSERT INTO tollgate.usage_months VALUES ('2090-01 01a2aa57-b8e1-78f5-b841-6b0f74a121dc', 2330814222926564, 3824150400000, '{"_id":"2090-01 01a2aa57-b8e1-78f5-b841-6b0f74a121dc","revision":2330814222926564,"expiresAt":"2091-03-08T00:00:00Z","accountId":"01a2aa57-b8e1-78f5-b841-6b0f74a121dc","days":[{"date":"2090-01-14","tallies":[{"meter":"batch","amount":1}],"revision":4206832092943334}]}');
INSERT INTO tollgate.usage_receipts VALUES ('r4njflAM7YQqY0hjwatwKBD4', 3284985528307679, 3788769600000, '{"_id":"r4njflAM7YQqY0hjwatwKBD4","revision":3284985528307679,"expiresAt":"2090-01-22T12:00:00Z","content":"rhJOPzdS","by":"service","charge":{"meter":"batch","amount":10,"period":"billed-3788164800","service":"speech-api","date":"2090-01-15"}}');
INSERT INTO tollgate.usage_receipts VALUES ('1UXb-8bWTWfmWiS2NzLY8jBH', 625713941637358, 3788769600000, '{"_id":"1UXb-8bWTWfmWiS2NzLY8jBH","revision":625713941637358,"expiresAt":"2090-01-22T12:00:00Z","content":"rhJOPzdS","by":"service","charge":{"meter":"batch","amount":10,"period":"billed-3788164800","service":"speech-api","date":"2090-01-15"}}');
INSERT INTO tollgate.usage_receipts VALUES ('6590auqKQ555lJ4yglMc3SUS', 18964423719862, 3788769600000, '{"_id":"6590auqKQ555lJ4yglMc3SUS","revision":18964423719862,"expiresAt":"2090-01-22T12:00:00Z","content":"rhJOPzdS","by":"service","charge":{"meter":"batch","amount":10,"period":"billed-3788164800","service":"speech-api","date":"2090-01-15"}}');
INSERT INTO tollgate.usage_receipts VALUES ('AtM8CvnHHMwbiR3SIulDw4dZ', 1383241357242602, 3788769600000, '{"_id":"AtM8CvnHHMwbiR3SIulDw4dZ","revision":1383241357242602,"expiresAt":"2090-01-22T12:00:00Z","content":"rhJOPzdS","by":"service","charge":{"meter":"batch","amount":10,"period":"billed-3788164800","service":"speech-api","date":"2090-01-15"}}');
INSERT INTO tollgate.usage_receipts VALUES ('EYHj2cBV7VdLaMvgc20XeoYM', 2268237686321867, 3788769600000, '{"_id":"EYHj2cBV7VdLaMvgc20XeoYM","revision":2268237686321867,"expiresAt":"2090-01-22T12:00:00Z","content":"rhJOPzdS","by":"service","charge":{"meter":"batch","amount":10,"period":"billed-3788164800","service":"speech-api","date":"2090-01-15"}}');
INSERT INTO tollgate.usage_receipts VALUES ('PLrSmFvG7AJ4puD9P6DSNLcT', 3775112772231648, 3788769600000, '{"_id":"PLrSmFvG7AJ4puD9P6DSNLcT","revision":3775112772231648,"expiresAt":"2090-01-22T12:00:00Z","content":"rhJOPzdS","by":"service","charge":{"meter":"batch","amount":10,"period":"billed-3788164800","service":"speech-api","date":"2090-01-15"}}');
INSERT INTO tollgate.usage_receipts VALUES ('cSkkqCGTzJkSANfMHZmxW4h9', 4104138375231444, 3788769600000, '{"_id":"cSkkqCGTzJkSANfMHZmxW4h9","revision":4104138375231444,"expiresAt":"2090-01-22T12:00:00Z","content":"rhJOPzdS","by":"service","charge":{"meter":"batch","amount":10,"period":"billed-3788164800","service":"speech-api","date":"2090-01-15"}}');
INSERT INTO tollgate.usage_receipts VALUES ('7g3a5kzzarkB_yXQ-FBNlG3V', 2942552580890039, 3788769600000, '{"_id":"7g3a5kzzarkB_yXQ-FBNlG3V","revision":2942552580890039,"expiresAt":"2090-01-22T12:00:00Z","content":"rhJOPzdS","by":"service","charge":{"meter":"batch","amount":10,"period":"billed-3788164800","service":"speech-api","date":"2090-01-15"}}');
INSERT INTO tollgate.users VALUES ('01a2aa57-c135-7308-a42a-6a49c329a6a7', 2018245529165625, NULL, '{"_id":"01a2aa57-c135-7308-a42a-6a49c329a6a7","revision":2018245529165625,"email":"announced@example.com","emailKey":"announced@example.com","emailVerified":true,"name":"Tëst ''User'' 試","role":"user","passwordHash":"$argon2id$v=19$m=19456,t=2,p=1$s0dRmUFC2gTnP5Ir/YhnJg$Lktwe//+aOY4cCSOtznE/KeYDBE5Q4afiJS3U21CNi4","credentialVersion":0,"createdAt":"2090-01-15T12:00:00Z","lastEvent":"01a2aa57-c14d-78cb-95f3-dc119a29c279"}');
INSERT INTO tollgate.users VALUES ('01a2aa57-ba96-7c95-bf55-06d5fa9dbf76', 2952949461804913, NULL, '{"_id":"01a2aa57-ba96-7c95-bf55-06d5fa9dbf76","revision":2952949461804913,"email":"linked@example.com","emailKey":"linked@example.com","emailVerified":true,"name":"","role":"user","methods":["identity:zo_9YiSNtZ1V3A_BDGZ9gOY7TOfUl51XA6o5oQUlXv8"],"credentialVersion":0,"createdAt":"2090-01-15T12:00:00Z"}');
INSERT INTO tollgate.users VALUES ('01a2aa57-b878-7165-a44d-d5ebf298799e', 921251687663537, NULL, '{"_id":"01a2aa57-b878-7165-a44d-d5ebf298799e","revision":921251687663537,"email":"payer@example.com","emailKey":"payer@example.com","emailVerified":true,"name":"Tëst ''User'' 試","role":"user","passwordHash":"$argon2id$v=19$m=19456,t=2,p=1$tmRW+VcWJ3K4R3Gf9U7XSg$Mf/i6fGrJbolPLcXDMqF/Nhog1O7MxjcMNaJlrSckQg","credentialVersion":0,"createdAt":"2090-01-15T12:00:00Z"}');
INSERT INTO tollgate.users VALUES ('01a2aa57-b8e1-78f5-b841-6b0f74a121dc', 812264296509508, NULL, '{"_id":"01a2aa57-b8e1-78f5-b841-6b0f74a121dc","revision":812264296509508,"email":"saver@example.com","emailKey":"saver@example.com","emailVerified":true,"name":"Tëst ''User'' 試","role":"user","passwordHash":"$argon2id$v=19$m=19456,t=2,p=1$4GepQEsI5trsKK4mHbMnmw$o6TyxF+/MzQZSxwpxuVpjwbVRFllXVkdAHcGXQuYTGg","credentialVersion":0,"createdAt":"2090-01-15T12:00:00Z"}');
INSERT INTO tollgate.users VALUES ('01a2aa57-b9a9-717b-bd73-9356f144c1eb', 3037412578503171, NULL, '{"_id":"01a2aa57-b9a9-717b-bd73-9356f144c1eb","revision":3037412578503171,"email":"careful@example.com","emailKey":"careful@example.com","emailVerified":true,"name":"Tëst ''User'' 試","role":"user","passwordHash":"$argon2id$v=19$m=19456,t=2,p=1$QSIb6FeLAeqTdz4Ys+/p8w$aCIkNep67Iwu2dz4d/5eer2Cs18Hpk2v53EPt/biz/8","credentialVersion":1,"createdAt":"2090-01-15T12:00:00Z"}');
INSERT INTO tollgate.users VALUES ('01a2aa57-bbad-726a-803b-84fb063f245e', 2695618777288794, NULL, '{"_id":"01a2aa57-bbad-726a-803b-84fb063f245e","revision":2695618777288794,"email":"disabled@example.com","emailKey":"disabled@example.com","emailVerified":true,"name":"Tëst ''User'' 試","role":"user","passwordHash":"$argon2id$v=19$m=19456,t=2,p=1$pfpQaLrbJr39PWFwwJ2HWQ$oEFLoNOdMrNs8P4xxpmZ7kSv07Lvu312UYmORseDhFU","credentialVersion":0,"disabled":true,"createdAt":"2090-01-15T12:00:00Z"}');
INSERT INTO tollgate.users VALUES ('01a2aa57-be77-7aca-bd96-5fe259a330db', 679229250977244, NULL, '{"_id":"01a2aa57-be77-7aca-bd96-5fe259a330db","revision":679229250977244,"email":"founder@example.com","emailKey":"founder@example.com","emailVerified":true,"name":"Tëst ''User'' 試","role":"user","passwordHash":"$argon2id$v=19$m=19456,t=2,p=1$umBqz37kiAHleBhifXBX7g$6/4MlNmNysSE0r40tP7Y5UWzP4RRJftKII8AqxAuN2g","credentialVersion":0,"createdAt":"2090-01-15T12:00:00Z","metadata":{"$a.b":1},"Methods":true}');
INSERT INTO tollgate.users VALUES ('01a2aa57-c0c8-7cfe-937f-69846b7bc69f', 2216084564270653, NULL, '{"_id":"01a2aa57-c0c8-7cfe-937f-69846b7bc69f","revision":2216084564270653,"email":"forgetful@example.com","emailKey":"forgetful@example.com","emailVerified":true,"name":"Tëst ''User'' 試","role":"user","passwordHash":"$argon2id$v=19$m=19456,t=2,p=1$ZB9MF1F/IJfejNwhYJwiVw$7Fae5NU+wQfQzfFE0S+fSxT40cHcej9RmcotezG33/U","credentialVersion":0,"createdAt":"2090-01-15T12:00:00Z"}');
INSERT INTO tollgate.webhook_deliveries VALUES ('dlv_78bf4095cefae74a387862a9', 4424213970986551, 3790756800000, '{"_id":"dlv_78bf4095cefae74a387862a9","revision":4424213970986551,"expiresAt":"2090-02-14T12:00:00Z","endpointId":"whe_4da8be68cb751b7182cfc7be","messageId":"msg_54eb58e0b0e8666b3084bbf9","type":"user.created","accountId":"01a2aa57-c135-7308-a42a-6a49c329a6a7","body":"uI/iA1CMXaZtCW47U+1nXXyN/Hz3Lwcd9qhA3zyh7bnkXyv6TCU/FpvkN1y6z7NUqYlOW0vBrEtd/XazXqz+FuZoCXGiteAp3man+AeL8QaiTyr22NIXTzqAkOZLE/6sv9OuFnhZDwdL8UjEhf8GPyQOhaZlgv9ja0coU6J4zbK45/p52k+669EL9g/VUeco1tUFyW9KNdFh5xcFjHCd660IJK9ymnbi2cy9GRsShG0e1SVAKumQETnvbmkyfSKsLnziqn0zoIGgbW+cblEy/xfPOMWGIDtLizbTQG+jM8NKVD4S/LJEJnDvYnbsRgaZMck/HIavoGag4xrDgL9pima1mIlbHWBuyPKYpbbvjof1GRBRSbzwJ16Ajn7g8NK+jWNPdDvfj9SR5oZsmxiGlg==","state":"pending","attempts":0,"nextAttemptAt":"2090-01-15T12:00:00Z","createdAt":"2090-01-15T12:00:00Z"}');
INSERT INTO tollgate.webhook_endpoints VALUES ('all', 2369933021216809, NULL, '{"_id":"all","revision":2369933021216809,"added":[{"id":"whe_4da8be68cb751b7182cfc7be","sealed":"iFrL8B5r07O5UaiRfvUAawN8oiQKhgU/LLI4n5j2+/D5YB3CFOQwnubBh7KN2TQn1KnVVx3DlgkfsS+GzTg4qGJeEo1vYnQ9PlgAjLJICN02pyKSUHOdCEb+T/iqxPZ4zl2qdhpDiKxgadOlx8hY5tz1wc6DsPDG2EDBGVMLSGDVhw==","events":["user.created"],"createdAt":"2090-01-15T12:00:00Z"}]}');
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
