"use strict";

/**
 * @typedef {object} Call a request of any framework
 * @property {string} method
 * @property {string} target a path with its query, or a whole URL
 * @property {(name: string) => string} header all its values with commas between, or ""
 */

/** @typedef {{ proof: string, method: string, url: string }} Proof a DPoP header, with the request that it must have been made for */

/**
 * @param {Call} call
 * @returns {string[]} the different credentials that it carries
 */
function credentialsOf(call) {
  const sent = [...call.header("x-api-key").split(","), ...tokensOf(call, "bearer"), ...tokensOf(call, "dpop")];
  return [...new Set(sent.map((credential) => credential.trim()).filter(Boolean))];
}

/**
 * @param {Call} call
 * @param {string} scheme in lower case
 * @returns {string[]}
 */
function tokensOf(call, scheme) {
  // A handler may split at any white space.
  const values = call.header("authorization").replace(/\s/g, " ").split(/, ?(?=[\w-]+ )/);
  return values.filter((value) => value.toLowerCase().startsWith(scheme + " ")).map((value) => value.slice(scheme.length));
}

/**
 * Takes the host from origin alone: with Host, a caller could present a proof that was made for another API.
 * @param {Call} call
 * @param {string | undefined} origin
 * @returns {Proof | undefined}
 */
function proofOf(call, origin) {
  const proof = call.header("dpop");
  if (!origin || !proof || tokensOf(call, "dpop").length === 0) return undefined;
  const path = call.target.replace(/[?#].*/s, "").replace(/^https?:\/\/[^/]*/i, "");
  return { proof, method: call.method, url: origin + (path.startsWith("/") ? path : "/" + path) };
}

module.exports = { credentialsOf, proofOf };
