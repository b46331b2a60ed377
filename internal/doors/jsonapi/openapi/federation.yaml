paths:
  /api/auth/{provider}/nonce:
    parameters: &provider
      - {name: provider, in: path, required: true, schema: {type: string}, description: "google, apple, or the id of another configured provider that issues ID tokens, which GitHub does not."}
    post:
      tags: [Identity providers]
      summary: Get a nonce for a sign-in at a provider
      responses:
        "200":
          description: It works once.
          content:
            application/json:
              schema:
                allOf:
                  - $ref: "#/components/schemas/Envelope"
                  - type: object
                    required: [nonce, expiresIn]
                    properties: {nonce: {type: string}, expiresIn: {type: integer}}
        default: {$ref: "#/components/responses/Failure"}
  /api/auth/{provider}/login: &login
    parameters: *provider
    post:
      tags: [Identity providers]
      summary: Sign in with a provider's ID token
      description: A token works once. A user with a second factor gets 401 MFA_REQUIRED and a challenge.
      requestBody:
        required: true
        content:
          application/json:
            schema:
              allOf:
                - $ref: "#/components/schemas/AppCredentials"
                - $ref: "#/components/schemas/ProviderToken"
                - {type: object, properties: {acceptTerms: {$ref: "#/components/schemas/AcceptTerms"}}}
      responses: &outcome
        "200": {$ref: "#/components/responses/Tokens"}
        "409":
          description: With the code SIGNUP_INCOMPLETE, EMAIL_CODE_REQUIRED or ACCOUNT_EXISTS, one more step is needed.
          content:
            application/json:
              schema:
                allOf:
                  - $ref: "#/components/schemas/Failure"
                  - type: object
                    properties:
                      ticket: {type: string, description: A secret for the next step. It lasts an hour.}
                      email: {type: string}
                      name: {type: string}
                      missing: {type: array, items: {type: string, enum: [email, password, acceptTerms]}, description: The fields that the sign-up must have.}
        default: {$ref: "#/components/responses/Failure"}
  /api/register/{provider}/confirm: *login
  /api/auth/{provider}/link:
    parameters: *provider
    post:
      tags: [Identity providers]
      summary: Link the identity in an ID token to the signed-in user
      description: Needs a recent sign-in, or answers 403 REAUTH_REQUIRED.
      security: [{bearer: []}]
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/ProviderToken"}}}
      responses: &done
        "200": {$ref: "#/components/responses/Done"}
        default: {$ref: "#/components/responses/Failure"}
  /api/federation/signup:
    post:
      tags: [Identity providers]
      summary: Complete a sign-up with the person's details, or with the mailed code
      requestBody:
        required: true
        content:
          application/json:
            schema:
              allOf:
                - $ref: "#/components/schemas/AppCredentials"
                - type: object
                  required: [ticket]
                  properties:
                    ticket: {type: string}
                    email: {type: string, description: Ignored if the provider vouches for an address.}
                    name: {type: string}
                    password: {type: string}
                    acceptTerms: {$ref: "#/components/schemas/AcceptTerms"}
                    code: {type: string, description: "After EMAIL_CODE_REQUIRED. With it, the details are not read again."}
      responses: *outcome
  /api/federation/link:
    post:
      tags: [Identity providers]
      summary: Link an identity after ACCOUNT_EXISTS
      description: The bearer token must come from a sign-in to that account after the ticket was issued.
      security: [{bearer: []}]
      requestBody:
        required: true
        content: {application/json: {schema: {type: object, required: [ticket], properties: {ticket: {type: string}}}}}
      responses: *done
  /api/federation/identities:
    get:
      tags: [Identity providers]
      summary: List the user's linked identities
      security: [{bearer: []}]
      responses:
        "200":
          description: Oldest first.
          content:
            application/json:
              schema:
                allOf:
                  - $ref: "#/components/schemas/Envelope"
                  - type: object
                    required: [identities]
                    properties:
                      identities: {type: array, items: {$ref: "#/components/schemas/LinkedIdentity"}}
        default: {$ref: "#/components/responses/Failure"}
  /api/federation/identities/{id}:
    delete:
      tags: [Identity providers]
      summary: Unlink an identity
      description: Needs a recent sign-in. The last way in stays, with 409 LAST_SIGN_IN_METHOD.
      security: [{bearer: []}]
      parameters: [{name: id, in: path, required: true, schema: {type: string}}]
      responses: *done
  /webhooks/apple:
    post:
      tags: [Identity providers]
      summary: Take a server-to-server notification from Apple
      requestBody:
        required: true
        content: {application/json: {schema: {type: object, required: [payload], properties: {payload: {type: string}}}}}
      responses: *done
components:
  schemas:
    ProviderToken:
      type: object
      required: [token]
      properties:
        token: {type: string, description: The provider's ID token.}
        nonce: {type: string, description: "From /api/auth/{provider}/nonce. The token holds it, or its SHA-256 in lower-case hex."}
        name: {type: string, description: The name that Apple gave the app.}
        code: {type: string, description: "Apple's authorization code, without which the grant cannot be revoked."}
    LinkedIdentity:
      type: object
      required: [id, provider, providerName, subject, emailPrivate, forwardingOff, usable, linkedAt]
      properties:
        id: {type: string}
        provider: {type: string}
        providerName: {type: string}
        subject: {type: string}
        email: {type: string}
        name: {type: string}
        emailPrivate: {type: boolean, description: The address is one of Apple's relay.}
        forwardingOff: {type: boolean, description: Apple's relay drops mail to it.}
        usable: {type: boolean, description: False if the provider is no longer configured.}
        linkedAt: {type: string, format: date-time}
        lastUsedAt: {type: string, format: date-time}
