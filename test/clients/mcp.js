// An MCP client that knows only the address of a paid API connects to it.
import assert from "node:assert/strict";
import { once } from "node:events";
import { createServer } from "node:http";
import { UnauthorizedError } from "@modelcontextprotocol/sdk/client/auth.js";
import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { StreamableHTTPClientTransport } from "@modelcontextprotocol/sdk/client/streamableHttp.js";
import { McpServer } from "@modelcontextprotocol/sdk/server/mcp.js";
import { StreamableHTTPServerTransport } from "@modelcontextprotocol/sdk/server/streamableHttp.js";
import { finish, issuer, secretOf, visit } from "./user.js";

const resource = new URL(`http://${process.env.MCP_ADDRESS}/mcp`);

async function introspect(token = "none") {
  const body = new URLSearchParams({ token, client_id: "speech-api", client_secret: secretOf("speech-api") });
  return (await fetch(`${issuer}/oauth2/introspect`, { method: "POST", body })).json();
}

await once(createServer(async (request, response) => {
  if (request.url.startsWith("/.well-known/oauth-protected-resource")) {
    response.setHeader("content-type", "application/json");
    return response.end(JSON.stringify({ resource, authorization_servers: [issuer], scopes_supported: ["transcribe"] }));
  }
  if (request.method !== "POST") return response.writeHead(405).end();
  const access = await introspect(request.headers.authorization?.split(" ")[1]);
  if (!access.active || access.aud !== resource.href) return response.writeHead(401, { "www-authenticate": "Bearer" }).end();
  const server = new McpServer({ name: "speech", version: "1" });
  server.registerTool("scope", {}, () => ({ content: [{ type: "text", text: access.scope }] }));
  const transport = new StreamableHTTPServerTransport({ enableJsonResponse: true });
  await server.connect(transport);
  await transport.handleRequest(request, response);
}).listen(resource.port, resource.hostname), "listening");

const kept = {};
const authProvider = {
  redirectUrl: "http://localhost:54321/callback",
  clientMetadata: { client_name: "Test MCP client", redirect_uris: ["http://localhost/callback"], token_endpoint_auth_method: "none" },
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
assert.equal((await client.callTool({ name: "scope" })).content[0].text, "transcribe");

// It refreshes by itself once the access token has ended.
const ended = kept.tokens.access_token;
await fetch(`${issuer}/oauth2/revoke`, { method: "POST", body: new URLSearchParams({ token: ended, client_id: kept.client.client_id }) });
assert.equal((await client.callTool({ name: "scope" })).content[0].text, "transcribe");
assert.notEqual(kept.tokens.access_token, ended);
finish();
