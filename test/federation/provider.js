// Serves npm's oidc-provider on a free loopback port, and prints its issuer. Usage: node provider.js TOLLGATE_ISSUER
import { createServer } from "node:http";
import Provider from "oidc-provider";

const server = createServer().listen(0, "127.0.0.1", () => {
  const issuer = `http://127.0.0.1:${server.address().port}`;
  const provider = new Provider(issuer, {
    clients: [{
      client_id: "tollgate",
      client_secret: "a secret: with + and %",
      redirect_uris: ["trusted", "plain"].map((id) => `${process.argv[2]}/federation/${id}/callback`),
    }],
    claims: { email: ["email", "email_verified"], profile: ["name"] },
    pkce: { required: () => true },
    findAccount: (_, sub) => ({ accountId: sub, claims: () => ({ sub, email: `${sub}@example.com`, email_verified: true, name: "Test User" }) }),
  });
  server.on("request", provider.callback());
  console.log(`issuer ${issuer}`);
});
