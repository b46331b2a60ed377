paths:
  /admin/api/users:
    get:
      tags: [Admin]
      summary: List or search users
      description: Give at most one of search, name and role.
      security: &admin [{bearer: []}]
      parameters:
        - {name: search, in: query, schema: {type: string}, description: "The start of an e-mail address, or an ID."}
        - {name: name, in: query, schema: {type: string}, description: The start of a name.}
        - {name: role, in: query, schema: {type: string, enum: [user, admin]}}
        - &cursor {$ref: "#/components/parameters/Cursor"}
        - &limit {$ref: "#/components/parameters/Limit"}
      responses:
        "200":
          description: A page of users.
          content:
            application/json:
              schema:
                allOf:
                  - $ref: "#/components/schemas/Page"
                  - {type: object, required: [users], properties: {users: {type: array, items: {$ref: "#/components/schemas/Profile"}}}}
        default: &failure {$ref: "#/components/responses/Failure"}
    post:
      tags: [Admin]
      summary: Create a user
      security: *admin
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [email]
              additionalProperties: false
              properties:
                email: {type: string}
                password: {type: string, description: "Without one, the user sets it through a password reset."}
                name: {type: string}
                locale: {$ref: "#/components/schemas/Locale"}
                role: {type: string, enum: [user, admin], default: user}
                emailVerified: {type: boolean, default: false}
                stripeCustomerId: {type: string}
                metadata: {$ref: "#/components/schemas/NewMetadata"}
      responses:
        "201": {$ref: "#/components/responses/Profile"}
        default: *failure
  /admin/api/users/{id}:
    parameters: &id [{name: id, in: path, required: true, schema: {type: string}}]
    get:
      tags: [Admin]
      summary: Read a user, with a summary of their factors
      security: *admin
      responses: &user
        "200": {$ref: "#/components/responses/Profile"}
        default: *failure
    patch:
      tags: [Admin]
      summary: Change a user
      description: Disabling ends their sessions and stops their apps. The last admin gets 409 LAST_ADMIN.
      security: *admin
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              additionalProperties: false
              properties:
                name: {type: string}
                locale: {$ref: "#/components/schemas/Locale"}
                role: {type: string, enum: [user, admin]}
                disabled: {type: boolean}
                email: {type: string, description: "A new one counts as not verified, unless emailVerified says so."}
                password: {type: string, description: Ends all the user's sessions.}
                emailVerified: {type: boolean}
                metadata: {$ref: "#/components/schemas/NewMetadata"}
      responses: *user
    delete:
      tags: [Admin]
      summary: Delete a user and cancel their subscriptions
      security: *admin
      responses: &done
        "200": {$ref: "#/components/responses/Done"}
        default: *failure
  /admin/api/users/{id}/factors:
    parameters: *id
    delete:
      tags: [Admin]
      summary: Remove a user's authenticator app, recovery codes and passkeys
      security: *admin
      responses: *done
  /admin/api/users/{id}/identities:
    parameters: *id
    get:
      tags: [Admin]
      summary: List a user's linked identities
      security: *admin
      responses:
        "200":
          description: Oldest first.
          content:
            application/json:
              schema:
                allOf:
                  - $ref: "#/components/schemas/Envelope"
                  - {type: object, required: [identities], properties: {identities: {type: array, items: {$ref: "#/components/schemas/LinkedIdentity"}}}}
        default: {$ref: "#/components/responses/Failure"}
  /admin/api/users/{id}/identities/{identityId}:
    parameters:
      - {name: id, in: path, required: true, schema: {type: string}}
      - {name: identityId, in: path, required: true, schema: {type: string}}
    delete:
      tags: [Admin]
      summary: Unlink an identity, and mail its user
      description: The last way in stays, with 409 LAST_SIGN_IN_METHOD.
      security: *admin
      responses: *done
  /admin/api/users/{id}/password-reset:
    parameters: *id
    post:
      tags: [Admin]
      summary: Mail a user a link to set a new password
      security: *admin
      responses: *done
  /admin/token/revoke:
    post:
      tags: [Admin]
      summary: End all of a user's sessions, and mail them the reason
      security: *admin
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [userId, reason]
              properties:
                userId: {type: string}
                reason: &reason {type: string, description: "A standard reason such as security_breach, or your own words, which count as admin_action."}
      responses: &count
        "200": {$ref: "#/components/responses/Count"}
        default: *failure
  /admin/api/sessions:
    get:
      tags: [Admin]
      summary: List live and ended sessions
      description: Each also has userId, and canRestore if the caller may undo its revocation.
      security: *admin
      parameters: [{name: userId, in: query, schema: {type: string}}, *cursor, *limit]
      responses:
        "200": {$ref: "#/components/responses/Sessions"}
        default: *failure
  /admin/api/sessions/{id}/revoke:
    parameters: *id
    post:
      tags: [Admin]
      summary: End one session, and mail its user the reason
      security: *admin
      requestBody:
        required: true
        content: {application/json: {schema: {type: object, required: [reason], properties: {reason: *reason}}}}
      responses: *count
  /admin/api/sessions/{id}/restore:
    parameters: *id
    post:
      tags: [Admin]
      summary: Undo your own revocation
      description: Within a day, and only if nothing else has ended the session since. Otherwise 409 NOT_RESTORABLE.
      security: *admin
      responses: *done
components:
  parameters:
    Cursor: {name: cursor, in: query, schema: {type: string}, description: The nextCursor of the page before.}
    Limit: {name: limit, in: query, schema: {type: integer, minimum: 1, maximum: 1000, default: 50}}
  schemas:
    NewMetadata: {type: object, nullable: true, description: "The seller's own data, of at most 4,096 bytes and 10 levels. It replaces what was there, and null clears it."}
    Page:
      allOf:
        - $ref: "#/components/schemas/Envelope"
        - {type: object, properties: {nextCursor: {type: string, description: Absent from the last page.}}}
