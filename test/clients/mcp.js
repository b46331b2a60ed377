// An MCP client that knows only the address of a paid API connects to it.
import assert from "node:assert/strict";
import { once } from "node:events";
import { createServer } from "node:http";
import { McpServer } from "@modelcontextprotocol/sdk/server/mcp.js";
import { StreamableHTTPServerTransport } from "@modelcontextprotocol/sdk/server/streamableHttp.js";
import { connect, resource } from "./mcp-client.js";
import { finish, issuer, secretOf } from "./user.js";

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

const { client, revokeToken, accessToken } = await connect({
  redirectUrl: "http://localhost:54321/callback",
  clientMetadata: { client_name: "Test MCP client", redirect_uris: ["http://localhost/callback"], token_endpoint_auth_method: "none" },
});
assert.equal((await client.callTool({ name: "scope" })).content[0].text, "transcribe");

// It refreshes by itself once the access token has ended.
const ended = await revokeToken();
assert.equal((await client.callTool({ name: "scope" })).content[0].text, "transcribe");
assert.notEqual(accessToken(), ended);
finish();
