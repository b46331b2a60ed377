// The MCP SDK's own client, which is turned away, has the user sign in, and comes back.
import assert from "node:assert/strict";
import { UnauthorizedError } from "@modelcontextprotocol/sdk/client/auth.js";
import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { StreamableHTTPClientTransport } from "@modelcontextprotocol/sdk/client/streamableHttp.js";
import { issuer, visit } from "./user.js";

export const resource = new URL(`http://${process.env.MCP_ADDRESS}/mcp`);

/** @param {{ redirectUrl: string, clientMetadata: object, clientMetadataUrl?: string }} identity */
export async function connect(identity) {
  const kept = {};
  const authProvider = {
    ...identity,
    clientInformation: () => kept.client,
    saveClientInformation: (client) => void (kept.client = client),
    tokens: () => kept.tokens,
    saveTokens: (tokens) => void (kept.tokens = tokens),
    codeVerifier: () => kept.verifier,
    saveCodeVerifier: (verifier) => void (kept.verifier = verifier),
    redirectToAuthorization: async (address) => void (kept.answer = await visit(address)),
  };
  const newTransport = () => new StreamableHTTPClientTransport(resource, { authProvider });
  const newClient = () => new Client({ name: "test", version: "1" });

  const refused = newTransport();
  await assert.rejects(newClient().connect(refused), UnauthorizedError);
  await refused.finishAuth(kept.answer.searchParams.get("code"));
  const client = newClient();
  await client.connect(newTransport());

  /** @type {() => string} */
  const accessToken = () => kept.tokens.access_token;
  /** @returns {Promise<string>} the token that has ended */
  async function revokeToken() {
    const token = accessToken();
    await fetch(`${issuer}/oauth2/revoke`, { method: "POST", body: new URLSearchParams({ token, client_id: kept.client.client_id }) });
    return token;
  }
  return { client, clientId: kept.client.client_id, accessToken, revokeToken };
}
