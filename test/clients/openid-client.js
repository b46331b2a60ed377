import assert from "node:assert/strict";
import * as client from "openid-client";
import { callback, email, finish, issuer, secretOf, visit } from "./user.js";

const options = { execute: [client.allowInsecureRequests, client.enableNonRepudiationChecks] };
const discover = (id, authentication) => client.discovery(new URL(issuer), id, undefined, authentication, options);

async function signIn(config, buildUrl, extra) {
  const pkceCodeVerifier = client.randomPKCECodeVerifier();
  const expectedNonce = client.randomNonce();
  const parameters = {
    redirect_uri: callback, scope: "openid email", nonce: expectedNonce, max_age: "600",
    code_challenge: await client.calculatePKCECodeChallenge(pkceCodeVerifier), code_challenge_method: "S256",
  };
  const answer = await visit(await buildUrl(config, parameters, extra));
  const tokens = await client.authorizationCodeGrant(config, answer, { pkceCodeVerifier, expectedNonce, maxAge: 600 }, undefined, extra);
  assert.equal((await client.fetchUserInfo(config, tokens.access_token, tokens.claims().sub, extra)).email, email);
  return tokens;
}

const api = await discover("speech-api", client.ClientSecretBasic(secretOf("speech-api")));
const isActive = async (tokens) => (await client.tokenIntrospection(api, tokens.access_token)).active;

// Code, refresh, introspection and revocation.
const partner = await discover("partner", client.ClientSecretPost(secretOf("partner")));
const refreshed = await client.refreshTokenGrant(partner, (await signIn(partner, client.buildAuthorizationUrl)).refresh_token);
assert.equal(await isActive(refreshed), true);
await client.tokenRevocation(partner, refreshed.refresh_token);
assert.equal(await isActive(refreshed), false);

// Device.
const cli = await discover("cli", client.None());
const device = await client.initiateDeviceAuthorization(cli, { scope: "openid email" });
const [approved] = await Promise.all([client.pollDeviceAuthorizationGrant(cli, device), visit(device.verification_uri_complete)]);
assert.equal(approved.claims().email, email);

// Registration, private_key_jwt, PAR and DPoP together.
const { privateKey, publicKey } = await client.randomDPoPKeyPair("PS256");
const strict = await client.dynamicClientRegistration(new URL(issuer), {
  redirect_uris: [callback], token_endpoint_auth_method: "private_key_jwt",
  jwks: { keys: [await crypto.subtle.exportKey("jwk", publicKey)] },
  require_pushed_authorization_requests: true, dpop_bound_access_tokens: true,
}, client.PrivateKeyJwt(privateKey), options);
const DPoP = client.getDPoPHandle(strict, await client.randomDPoPKeyPair());
const first = await signIn(strict, client.buildAuthorizationUrlWithPAR, { DPoP });
const bound = await client.refreshTokenGrant(strict, first.refresh_token, undefined, { DPoP });
assert.equal(bound.token_type, "dpop");
assert.equal((await client.tokenIntrospection(strict, bound.access_token)).cnf.jkt, await DPoP.calculateThumbprint());
await assert.rejects(client.fetchUserInfo(strict, bound.access_token, client.skipSubjectCheck), { status: 401 });

// Logout.
const signedOut = "http://127.0.0.1/signed-out";
const end = client.buildEndSessionUrl(partner, { id_token_hint: refreshed.id_token, post_logout_redirect_uri: signedOut });
assert.equal((await visit(end)).href, signedOut);
assert.equal(await isActive(bound), false);
finish();
