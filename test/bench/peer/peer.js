// @ts-check
// oidc-provider in memory, for the benchmark. Usage: node peer.js PORT CLIENT_ID SECRET
import { generateKeyPairSync } from "node:crypto";
import Provider from "oidc-provider";

const [port, clientId, secret] = process.argv.slice(2);

/** The stock memory adapter keeps only 1,000 tokens. */
class Unbounded {
  /** @type {Map<string, object>} */
  records = new Map();

  /** @param {string} id @param {object} payload */
  async upsert(id, payload) {
    this.records.set(id, payload);
  }

  /** @param {string} id */
  async find(id) {
    return this.records.get(id);
  }
}

const provider = new Provider(`http://127.0.0.1:${port}`, {
  adapter: Unbounded,
  jwks: { keys: [generateKeyPairSync("ec", { namedCurve: "P-256" }).privateKey.export({ format: "jwk" })] },
  clients: [{
    client_id: clientId, client_secret: secret, grant_types: ["client_credentials"],
    redirect_uris: [], response_types: [], id_token_signed_response_alg: "ES256",
  }],
  routes: { token: "/oauth2/token", introspection: "/oauth2/introspect" },
  ttl: { ClientCredentials: 3600 },
  features: {
    devInteractions: { enabled: false },
    clientCredentials: { enabled: true },
    introspection: { enabled: true, allowedPolicy: () => true },
    // With a resource it issues ES256 JWTs. Without one it issues the opaque tokens that it can introspect.
    resourceIndicators: {
      enabled: true,
      getResourceServerInfo: () => ({ scope: "read", accessTokenFormat: "jwt", jwt: { sign: { alg: "ES256" } } }),
    },
  },
});
provider.listen(Number(port), "127.0.0.1");
