import assert from "node:assert/strict";
import { Auth } from "@auth/core";
import { email, finish, issuer, secretOf, visit } from "./user.js";

const config = {
  secret: "a secret that only this test ever uses", trustHost: true, basePath: "/auth",
  providers: [{ id: "tollgate", name: "Tollgate", type: "oidc", issuer, clientId: "web", clientSecret: secretOf("web") }],
};
const cookies = new Map();

// call hands Auth.js a request as a web framework would.
async function call(address, init) {
  const headers = { cookie: [...cookies.values()].join("; ") };
  const response = await Auth(new Request(new URL(address, "http://127.0.0.1"), { ...init, headers }), config);
  for (const cookie of response.headers.getSetCookie()) {
    cookies.set(cookie.split("=")[0], cookie.split(";")[0]);
  }
  return response;
}

const { csrfToken } = await (await call("/auth/csrf")).json();
const started = await call("/auth/signin/tollgate", { method: "POST", body: new URLSearchParams({ csrfToken }) });
await call(await visit(started.headers.get("location")));
assert.equal((await (await call("/auth/session")).json()).user.email, email);
finish();
