// @ts-check
// Runs the WebAuthn ceremony of each form with data-passkey, then posts the form as usual.
// The JSON is converted here, because some password managers' credentials lack a working toJSON.

/** @param {string} text base64url */
const decode = (text) => Uint8Array.from(atob(text.replaceAll("-", "+").replaceAll("_", "/")), (c) => c.charCodeAt(0));

/** @param {ArrayBuffer} bytes */
const encode = (bytes) =>
  btoa(String.fromCharCode(...new Uint8Array(bytes))).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");

/**
 * @param {PublicKeyCredential} credential
 * @param {Record<string, string | null>} response the fields that depend on the ceremony
 * @returns {string}
 */
function serialize(credential, response) {
  const clientDataJSON = encode(credential.response.clientDataJSON);
  return JSON.stringify({ id: credential.id, rawId: encode(credential.rawId), type: credential.type, response: { clientDataJSON, ...response } });
}

/**
 * @param {PublicKeyCredentialCreationOptionsJSON} options
 * @returns {Promise<string>}
 */
async function create(options) {
  const publicKey = /** @type {PublicKeyCredentialCreationOptions} */ ({
    ...options,
    challenge: decode(options.challenge),
    user: { ...options.user, id: decode(options.user.id) },
    excludeCredentials: options.excludeCredentials?.map(({ id, type }) => ({ id: decode(id), type })),
  });
  const credential = /** @type {PublicKeyCredential} */ (await navigator.credentials.create({ publicKey }));
  const { attestationObject } = /** @type {AuthenticatorAttestationResponse} */ (credential.response);
  return serialize(credential, { attestationObject: encode(attestationObject) });
}

/**
 * @param {PublicKeyCredentialRequestOptionsJSON} options
 * @returns {Promise<string>}
 */
async function get({ challenge, rpId, timeout }) {
  const credential = /** @type {PublicKeyCredential} */ (
    await navigator.credentials.get({ publicKey: { challenge: decode(challenge), rpId, timeout, userVerification: "required" } })
  );
  const { authenticatorData, signature, userHandle } = /** @type {AuthenticatorAssertionResponse} */ (credential.response);
  return serialize(credential, {
    authenticatorData: encode(authenticatorData),
    signature: encode(signature),
    userHandle: userHandle && encode(userHandle),
  });
}

/**
 * @param {unknown} error
 * @param {DOMStringMap} messages in the page's language
 * @returns {string | undefined}
 */
function explain(error, messages) {
  switch (error instanceof Error && error.name) {
    case "InvalidStateError":
      return messages.exists;
    case "NotAllowedError":
      return messages.declined;
    case "SecurityError":
      return messages.insecure;
    default:
      return messages.failed;
  }
}

/**
 * @param {HTMLFormElement} form
 * @returns {Promise<void>}
 */
async function runCeremony(form) {
  const reply = await fetch(form.action + "/options", { method: "POST" });
  if (reply.redirected) {
    location.assign(reply.url); // the user has to sign in again first
    return;
  }
  if (!reply.ok) throw new Error(`the server answered ${reply.status}`);
  const { options, state } = await reply.json();
  form.credential.value = await (form.dataset.passkey === "create" ? create(options) : get(options));
  form.state.value = state;
  form.submit();
}

/** @param {HTMLFormElement} form */
function offer(form) {
  const alert = /** @type {HTMLElement} */ (form.querySelector("[role=alert]"));
  let busy = false;
  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    if (busy) return;
    busy = alert.hidden = true;
    try {
      await runCeremony(form);
    } catch (error) {
      alert.textContent = explain(error, alert.dataset) ?? "";
      alert.hidden = false;
    } finally {
      busy = false;
    }
  });
  form.hidden = false;
}

if ("PublicKeyCredential" in window) {
  document.querySelector("[data-without-passkeys]")?.remove();
  for (const form of document.forms) {
    if (form.dataset.passkey) offer(form);
  }
}
