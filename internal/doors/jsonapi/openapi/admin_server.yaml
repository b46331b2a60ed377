paths:
  /admin/api/clients:
    get:
      tags: [Admin]
      summary: List clients
      description: The first page also has all the clients from the config.
      security: &admin [{bearer: []}]
      parameters:
        - {name: ownerId, in: query, schema: {type: string}}
        - &cursor {$ref: "#/components/parameters/Cursor"}
        - &limit {$ref: "#/components/parameters/Limit"}
      responses:
        "200":
          description: A page of clients.
          content:
            application/json:
              schema:
                allOf:
                  - $ref: "#/components/schemas/Page"
                  - {type: object, required: [clients], properties: {clients: {type: array, items: {$ref: "#/components/schemas/Client"}}}}
        default: &failure {$ref: "#/components/responses/Failure"}
    post:
      tags: [Admin]
      summary: Create a client, and get its secret once
      security: *admin
      requestBody:
        required: true
        content:
          application/json:
            schema:
              allOf:
                - $ref: "#/components/schemas/ClientFields"
                - {type: object, properties: {id: {type: string, description: Made up if left out.}, public: {type: boolean}, ownerId: {type: string, description: "Who pays: a user's ID or address, or a team's ID."}}}
      responses:
        "201": {$ref: "#/components/responses/Client"}
        default: *failure
  /admin/api/clients/{id}:
    parameters: &id [{name: id, in: path, required: true, schema: {type: string}}]
    get:
      tags: [Admin]
      summary: Read a client
      security: *admin
      responses: &client
        "200": {$ref: "#/components/responses/Client"}
        default: *failure
    patch:
      tags: [Admin]
      summary: Change the given fields of a client
      description: Disabling ends its tokens for good. A client from the config gets 409 CLIENT_READ_ONLY.
      security: *admin
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/ClientFields"}}}
      responses: *client
    delete:
      tags: [Admin]
      summary: Delete a client and end its tokens
      security: *admin
      responses:
        "200": {$ref: "#/components/responses/Done"}
        default: *failure
  /admin/api/clients/{id}/secret:
    parameters: *id
    post:
      tags: [Admin]
      summary: Give a client a new secret
      security: *admin
      requestBody:
        content:
          application/json:
            schema: {type: object, properties: {overlap: {type: string, default: 24h, description: How long the old secret keeps working.}}}
      responses: *client
  /admin/api/keys:
    get:
      tags: [Admin]
      summary: List the published signing keys
      security: *admin
      responses: &keys
        "200":
          description: The keys.
          content:
            application/json:
              schema:
                allOf:
                  - $ref: "#/components/schemas/Envelope"
                  - type: object
                    required: [keys]
                    properties:
                      keys:
                        type: array
                        items:
                          type: object
                          required: [id, algorithm, state, since]
                          properties:
                            id: {type: string, description: The kid.}
                            algorithm: &algorithm {type: string, enum: [ES256, RS256]}
                            clientId: {type: string, description: Set for a client's own key.}
                            state: {type: string, enum: [next, current, retired]}
                            since: &time {type: string, format: date-time}
                            neededUntil: *time
        default: *failure
  /admin/api/keys/rotate:
    post:
      tags: [Admin]
      summary: Let every next key take over
      security: *admin
      responses: *keys
  /admin/api/keys/{id}:
    parameters: *id
    delete:
      tags: [Admin]
      summary: Withdraw a leaked key, which ends the access tokens that it signed
      security: *admin
      responses: *keys
  /admin/api/audit:
    get:
      tags: [Admin]
      summary: Read the audit log, newest first
      description: With several filters a page may be short, or empty, and still have a nextCursor.
      security: *admin
      parameters:
        - {name: type, in: query, schema: {type: string}, example: session.ended}
        - {name: userId, in: query, schema: {type: string}, description: "A user's ID or address, or a team's ID."}
        - {name: actor, in: query, schema: {type: string}}
        - {name: clientId, in: query, schema: {type: string}}
        - {name: from, in: query, schema: {type: string}, description: A date in UTC or an RFC 3339 time.}
        - {name: to, in: query, schema: {type: string}, description: The same. A date is included.}
        - *cursor
        - *limit
      responses:
        "200":
          description: A page of events.
          content:
            application/json:
              schema:
                allOf:
                  - $ref: "#/components/schemas/Page"
                  - type: object
                    required: [events]
                    properties:
                      events:
                        type: array
                        items:
                          type: object
                          required: [id, at, type, actor]
                          properties:
                            id: &text {type: string}
                            at: *time
                            type: *text
                            actor: {type: string, description: "user:ID, admin:ID, client:ID, cli or system."}
                            userId: *text
                            clientId: *text
                            sessionId: *text
                            reason: *text
                            detail: *text
                            ip: *text
        default: *failure
  /admin/api/stats:
    get:
      tags: [Admin]
      summary: The figures of the overview page
      security: *admin
      responses:
        "200":
          description: Totals now, and the last 14 days.
          content:
            application/json:
              schema:
                allOf:
                  - $ref: "#/components/schemas/Envelope"
                  - type: object
                    required: [stats]
                    properties:
                      stats:
                        type: object
                        required: [users, teams, activeSessions, signIns, revocations, billing, queues, accountsByPlan, checklist]
                        properties:
                          users: &count {type: integer}
                          teams: *count
                          activeSessions: *count
                          signIns:
                            type: array
                            items: {type: object, required: [date, succeeded, failed], properties: {date: {type: string, format: date}, succeeded: *count, failed: *count}}
                          revocations:
                            type: array
                            items: {type: object, required: [reason, count], properties: {reason: {$ref: "#/components/schemas/Reason"}, count: *count}}
                          billing: {type: object, description: As from /admin/api/billing.}
                          accountsByPlan:
                            type: array
                            description: Every user and team once. The default plan has all who are on no other.
                            items: {type: object, required: [id, accounts, default], properties: {id: *text, accounts: *count, default: &taken {type: boolean}}}
                          checklist:
                            type: object
                            description: The steps of setting up that have been taken. A call counts once it has been charged.
                            required: [mail, stripe, plan, client, call]
                            properties: {mail: *taken, stripe: *taken, plan: *taken, client: *taken, call: *taken}
                          queues:
                            type: array
                            items: {type: object, required: [kind, new, retrying, abandoned], properties: {kind: *text, new: *count, retrying: *count, abandoned: *count, lastError: *text}}
        default: *failure
components:
  schemas:
    ClientFields:
      type: object
      description: The client keys of the config, in camel case.
      properties:
        name: *text
        grants: {type: array, items: {type: string}, description: "Of authorization_code, refresh_token, client_credentials, device_code and token_exchange. The last two also go by their URNs."}
        redirectUris: &list {type: array, items: {type: string}}
        postLogoutRedirectUris: *list
        scopes: *list
        defaultScopes: *list
        audience: *list
        resources: *list
        firstParty: &flag {type: boolean}
        passwordLogin: *flag
        introspect: *flag
        teams: *flag
        authMethod: *text
        accessTtl: {type: string, example: 15m}
        refreshTtl: {type: string, example: 30d}
        accessTokenAlg: *algorithm
        idTokenAlg: *algorithm
        ownKey: *flag
        requireSubscription: *flag
        requireFeatures: *list
        minimalIdToken: *flag
        jwks: {type: string, description: A JWK set as JSON text.}
        jwksUri: *text
        backchannelLogoutUri: *text
        requirePar: *flag
        requireDpop: *flag
        disabled: *flag
    Client:
      allOf:
        - $ref: "#/components/schemas/ClientFields"
        - type: object
          required: [id, public, readOnly, selfRegistered, hasSecret]
          properties:
            id: *text
            public: *flag
            readOnly: {type: boolean, description: Defined in the config.}
            selfRegistered: *flag
            metadataDocument: {type: boolean, description: "The ID is the URL of its settings, and only disabled can be changed. Percent-encode it in a path."}
            hasSecret: *flag
            ownerId: *text
            createdAt: *time
            oldSecretUntil: *time
            secret: {type: string, description: Only when it has just been made.}
  responses:
    Client:
      description: The client.
      content:
        application/json:
          schema:
            allOf:
              - $ref: "#/components/schemas/Envelope"
              - {type: object, required: [client], properties: {client: {$ref: "#/components/schemas/Client"}}}
