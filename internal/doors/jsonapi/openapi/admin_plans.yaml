paths:
  /admin/api/plans:
    get:
      tags: [Admin]
      summary: Get the current plans
      security: &bearer [{bearer: []}]
      responses: &catalogue
        "200": {$ref: "#/components/responses/Catalogue"}
        default: &failure {$ref: "#/components/responses/Failure"}
    put:
      tags: [Admin]
      summary: Save the plans as the next version
      description: A plan or price that is left out is retired. The fields of a reply are ignored, so one can be edited and sent back.
      security: *bearer
      parameters: &dryRun [{name: dryRun, in: query, description: "Say what would change, and save nothing.", schema: {type: boolean}}]
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [defaultPlan, plans]
              properties:
                defaultPlan: {type: string}
                plans: {type: array, description: From the least to the best., items: {$ref: "#/components/schemas/Plan"}}
                creditPacks: {type: array, description: "If this is left out, they stay as they are.", items: {$ref: "#/components/schemas/CreditPack"}}
                labels: {description: "If this is left out, they stay as they are.", allOf: [{$ref: "#/components/schemas/Labels"}]}
                ifVersion: {type: integer, description: Answer 409 unless this is the current version.}
      responses: &changed
        "200":
          description: The plans that result, and what the change does.
          content:
            application/json:
              schema:
                allOf:
                  - $ref: "#/components/schemas/Envelope"
                  - $ref: "#/components/schemas/Catalogue"
                  - {type: object, required: [impact], properties: {impact: {$ref: "#/components/schemas/Impact"}}}
        default: *failure
  /admin/api/plans/versions:
    get:
      tags: [Admin]
      summary: List the versions of the plans, newest first
      security: *bearer
      parameters: [{name: cursor, in: query, schema: {type: string}}]
      responses:
        "200":
          description: One page.
          content:
            application/json:
              schema:
                allOf:
                  - $ref: "#/components/schemas/Envelope"
                  - type: object
                    required: [versions]
                    properties:
                      versions: {type: array, items: {$ref: "#/components/schemas/Catalogue"}}
                      nextCursor: {type: string}
        default: *failure
  /admin/api/plans/versions/{version}:
    parameters: &version [{name: version, in: path, required: true, schema: {type: integer}}]
    get: {tags: [Admin], summary: Get one version of the plans, security: *bearer, responses: *catalogue}
  /admin/api/plans/versions/{version}/restore:
    parameters: *version
    post: {tags: [Admin], summary: Save an earlier version as the next, security: *bearer, parameters: *dryRun, responses: *changed}
  /admin/api/plans/retired:
    get:
      tags: [Admin]
      summary: List the plans and prices that are honoured and no longer sold
      security: *bearer
      responses:
        "200":
          description: Each with its holders.
          content:
            application/json:
              schema:
                allOf:
                  - $ref: "#/components/schemas/Envelope"
                  - {type: object, required: [retired], properties: {retired: {$ref: "#/components/schemas/Retired"}}}
        default: *failure
  /admin/api/plans/retired/move:
    post:
      tags: [Admin]
      summary: Give a current plan to the holders of a retired plan or price
      security: *bearer
      parameters: *dryRun
      requestBody:
        required: true
        content:
          application/json:
            schema: {type: object, required: [id, to], properties: {id: {type: string}, to: {type: string, description: A current plan's ID.}}}
      responses: *changed
  /admin/api/plans/retired/forget:
    post:
      tags: [Admin]
      summary: Remove a retired plan or price
      description: Answers 409 with STILL_HELD, or with STILL_PAYABLE while a Checkout page for it could be open.
      security: *bearer
      parameters: *dryRun
      requestBody: {required: true, content: {application/json: {schema: {type: object, required: [id], properties: {id: {type: string}}}}}}
      responses: *changed
  /admin/api/plans/links:
    post:
      tags: [Admin]
      summary: Make a link through which a plan can be bought, though it be hidden
      security: *bearer
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [plan]
              properties:
                plan: {type: string}
                userId: {type: string, description: "The one user or team that may buy. Without it, anyone who has the link may."}
                expiresAt: {type: string, format: date-time, description: "Within 90 days. By default, in 14."}
      responses:
        "201":
          description: The link, which is not stored.
          content:
            application/json:
              schema:
                allOf:
                  - $ref: "#/components/schemas/Envelope"
                  - type: object
                    required: [url, plan, expiresAt]
                    properties: {url: {type: string}, plan: {type: string}, userId: {type: string}, expiresAt: {type: string, format: date-time}}
        default: *failure
components:
  schemas:
    Retired:
      type: array
      items:
        type: object
        required: [id, kind, plan, retiredAt, accounts, userIds]
        properties:
          id: {type: string}
          kind: {type: string, enum: [plan, price, overage]}
          plan: {type: string, description: What its holders get.}
          retiredAt: {type: string, format: date-time}
          accounts: {type: integer}
          userIds: {type: array, description: The first 20 holders., items: {type: string}}
    Impact:
      type: object
      required: [accounts, gaining, losing, effects, retired]
      properties:
        accounts: {type: integer, description: Those for which anything changes.}
        gaining: {type: integer}
        losing: {type: integer}
        effects:
          type: array
          items:
            type: object
            required: [accounts, plan, direction, what, message]
            properties:
              accounts: {type: integer}
              plan: {type: string, description: The one that they had.}
              direction: {type: string, enum: [loss, gain, change]}
              what: {type: string, enum: [plan, quota, quotaPeriod, features, rateLimits, overage, maxSessions, maxMembers, trialDays, metadata]}
              name: {type: string, description: "The meter, feature or window."}
              from: {type: string}
              to: {type: string}
              message: {type: string}
        retired: {$ref: "#/components/schemas/Retired"}
