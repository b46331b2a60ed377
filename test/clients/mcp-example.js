// An MCP client whose ID is the URL of its metadata document pays for a tool of examples/mcp-server. The plan has two calls.
import assert from "node:assert/strict";
import { connect, resource } from "./mcp-client.js";
import { callback, finish } from "./user.js";

const challenge = (await fetch(resource, { method: "POST", body: "{}" })).headers.get("www-authenticate");
assert.match(challenge, /^Bearer (.+, )?resource_metadata="http:\S+\/\.well-known\/oauth-protected-resource\/mcp"$/);

const { client, clientId, revokeToken, accessToken } = await connect({
  redirectUrl: callback, clientMetadataUrl: process.env.DOCUMENT_URL, clientMetadata: { redirect_uris: [callback] },
});
assert.equal(clientId, process.env.DOCUMENT_URL);

/** @type {(text: unknown) => Promise<{content: {text: string}[], isError?: boolean}>} */
const count = (text) => client.callTool({ name: "count_words", arguments: { text } });
assert.equal((await count(42)).isError, true);
assert.equal((await client.callTool({ name: "nothing" })).isError, true);
const batch = JSON.stringify([{ jsonrpc: "2.0", id: 1, method: "tools/call", params: { name: "count_words", arguments: { text: "free" } } }]);
assert.equal((await fetch(resource, { method: "POST", body: batch, headers: { authorization: `Bearer ${accessToken()}` } })).status, 400);
assert.equal((await count("one, two and three")).content[0].text, "4");

const ended = await revokeToken();
assert.equal((await count("again")).content[0].text, "1");
assert.notEqual(accessToken(), ended);

await assert.rejects(count("one too many"), { code: 402 });
assert.deepEqual((await client.listTools()).tools.map((tool) => tool.name), ["count_words"]);
finish();
