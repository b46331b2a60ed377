paths:
  /api/account:
    get:
      tags: [Account]
      summary: Read the user's profile
      security: &bearer [{bearer: []}]
      responses: &profile
        "200": {$ref: "#/components/responses/Profile"}
        default: &failure {$ref: "#/components/responses/Failure"}
    patch:
      tags: [Account]
      summary: Change the user's name or language
      security: *bearer
      requestBody:
        required: true
        content: {application/json: {schema: {type: object, minProperties: 1, properties: {name: {type: string}, locale: {$ref: "#/components/schemas/Locale"}}}}}
      responses: *profile
    delete:
      tags: [Account]
      summary: Delete the account
      description: &recent Needs a recent sign-in, or fails with 403 REAUTH_REQUIRED.
      security: *bearer
      responses: &done
        "200": {$ref: "#/components/responses/Done"}
        default: *failure
  /api/account/export:
    get:
      tags: [Account]
      summary: Export everything kept about the user
      description: *recent
      security: *bearer
      responses:
        "200":
          description: The data, by topic.
          content:
            application/json:
              schema:
                allOf:
                  - $ref: "#/components/schemas/Envelope"
                  - {type: object, required: [data], properties: {data: {type: object, required: [profile, sessions, activity]}}}
        default: *failure
  /api/account/access:
    get:
      tags: [Account]
      summary: List what still gives access after a new password
      security: *bearer
      responses:
        "200":
          description: API keys and apps, consents, passkeys and linked accounts, each in words.
          content:
            application/json:
              schema:
                allOf:
                  - $ref: "#/components/schemas/Envelope"
                  - {type: object, required: [access], properties: {access: {type: array, items: {type: string}}}}
        default: *failure
    delete:
      tags: [Account]
      summary: Remove all of that, and end the other sessions
      description: Needs a recent sign-in. An account without a password gets 409 LAST_SIGN_IN_METHOD.
      security: *bearer
      responses:
        "200": {description: Done., content: {application/json: {schema: {$ref: "#/components/schemas/Envelope"}}}}
        default: *failure
  /api/account/apps:
    get: &getApps
      tags: [Account]
      summary: List an account's API apps
      security: *bearer
      responses:
        "200":
          description: The apps, oldest first.
          content:
            application/json:
              schema:
                allOf:
                  - $ref: "#/components/schemas/Envelope"
                  - type: object
                    required: [apps, availableScopes]
                    properties:
                      apps: {type: array, items: {$ref: "#/components/schemas/OwnApp"}}
                      availableScopes: {type: array, items: {type: string}}
        default: *failure
    post: &postApps
      tags: [Account]
      summary: Create an API app
      description: *recent
      security: *bearer
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [name]
              properties:
                name: {type: string}
                scopes: {type: array, items: {type: string}, description: All the available ones if left out.}
      responses:
        "201": {$ref: "#/components/responses/OwnAppWithSecret"}
        default: *failure
  /api/teams/{teamId}/apps:
    parameters: [{$ref: "#/components/parameters/TeamID"}]
    get: *getApps
    post: *postApps
  /api/account/apps/{id}:
    parameters: &id [{name: id, in: path, required: true, schema: {type: string}, description: The client ID.}]
    delete: &deleteApps
      tags: [Account]
      summary: Delete an API app and end its tokens
      security: *bearer
      responses: *done
  /api/teams/{teamId}/apps/{id}:
    parameters: [{$ref: "#/components/parameters/TeamID"}, {name: id, in: path, required: true, schema: {type: string}}]
    delete: *deleteApps
  /api/account/apps/{id}/secret:
    parameters: *id
    post: &postAppsSecret
      tags: [Account]
      summary: Give an API app a new secret
      description: *recent
      security: *bearer
      requestBody:
        content:
          application/json:
            schema:
              type: object
              properties:
                overlap: {type: string, default: 24h, description: "How long the old secret keeps working, from 0s to 30d."}
      responses:
        "200": {$ref: "#/components/responses/OwnAppWithSecret"}
        default: *failure
  /api/teams/{teamId}/apps/{id}/secret:
    parameters: [{$ref: "#/components/parameters/TeamID"}, {name: id, in: path, required: true, schema: {type: string}}]
    post: *postAppsSecret
  /api/account/connections:
    get:
      tags: [Account]
      summary: List the third-party apps that the user has allowed
      security: *bearer
      responses:
        "200":
          description: The consents.
          content:
            application/json:
              schema:
                allOf:
                  - $ref: "#/components/schemas/Envelope"
                  - type: object
                    required: [connections]
                    properties:
                      connections:
                        type: array
                        items:
                          type: object
                          required: [clientId, name, scopes, grantedAt]
                          properties:
                            clientId: {type: string}
                            name: {type: string}
                            scopes: {type: array, items: {type: string}}
                            grantedAt: {type: string, format: date-time}
        default: *failure
  /api/account/connections/{id}:
    parameters: *id
    delete:
      tags: [Account]
      summary: Withdraw consent and end the app's tokens
      security: *bearer
      responses: *done
components:
  schemas:
    Locale:
      type: string
      description: The language of the user's pages and mails, from ui_locales_supported, or empty to follow the browser. de-AT is stored as de.
    Profile:
      type: object
      required: [id, email, emailVerified, name, locale, role, hasPassword, disabled, createdAt]
      properties:
        id: {type: string, description: The sub claim.}
        email: {type: string, description: Empty for a user who has none.}
        emailVerified: {type: boolean}
        name: {type: string}
        locale: {$ref: "#/components/schemas/Locale"}
        role: {type: string, enum: [user, admin]}
        metadata: {type: object, description: For operators.}
        hasPassword: {type: boolean}
        disabled: {type: boolean}
        createdAt: {type: string, format: date-time}
        terms:
          type: object
          description: What the user accepted by signing up. It is left out if no acceptance is recorded.
          required: [url, acceptedAt]
          properties: {url: {type: string}, privacyUrl: {type: string}, acceptedAt: {type: string, format: date-time}}
    OwnApp:
      type: object
      required: [id, name, scopes, disabled, createdAt]
      properties:
        id: {type: string}
        name: {type: string}
        scopes: {type: array, items: {type: string}}
        disabled: {type: boolean}
        createdAt: {type: string, format: date-time}
        oldSecretUntil: {type: string, format: date-time}
        madeBy: {type: string, description: "The user who made the newest secret, unless an operator did."}
        secret: {type: string, description: Only when it has just been made.}
  responses:
    Profile:
      description: The user.
      content:
        application/json:
          schema:
            allOf:
              - $ref: "#/components/schemas/Envelope"
              - {type: object, required: [user], properties: {user: {$ref: "#/components/schemas/Profile"}}}
    OwnAppWithSecret:
      description: The app, with a secret that is not shown again.
      content:
        application/json:
          schema:
            allOf:
              - $ref: "#/components/schemas/Envelope"
              - {type: object, required: [app], properties: {app: {$ref: "#/components/schemas/OwnApp"}}}
