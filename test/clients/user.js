// The Go test plays the user: it opens each address that a script prints, and answers with where the browser ended.
import { createInterface } from "node:readline";

export const { ISSUER: issuer, EMAIL: email } = process.env;
export const callback = "http://127.0.0.1/callback";

const answers = createInterface({ input: process.stdin })[Symbol.asyncIterator]();

/** @type {(address: string | URL) => Promise<URL>} */
export async function visit(address) {
  console.log(`visit ${address}`);
  return new URL((await answers.next()).value);
}

/** @type {(id: string) => string} */
export const secretOf = (id) => `test-secret-of-${id}-0123456789`;

export function finish() {
  process.stdout.write("finished\n", () => process.exit(0));
}
