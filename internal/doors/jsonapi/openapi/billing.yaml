paths:
  /api/plans:
    get:
      tags: [Billing]
      summary: List the public plans and the credit packs
      responses:
        "200": {$ref: "#/components/responses/Catalogue"}
        default: &failure {$ref: "#/components/responses/Failure"}
  /api/subscription:
    get: &getSubscription
      tags: [Billing]
      summary: Get the caller's plan and usage
      security: &bearer [{bearer: []}]
      responses:
        "200":
          description: The plan of the account that pays for the token, or of the team in the path.
          content: {application/json: {schema: {$ref: "#/components/schemas/Standing"}}}
        default: *failure
  /api/teams/{teamId}/subscription:
    parameters: [{$ref: "#/components/parameters/TeamID"}]
    get: *getSubscription
  /api/billing/checkout:
    post: &postBillingCheckout
      tags: [Billing]
      summary: Open Stripe Checkout
      description: Takes price or pack. For a plan, someone who already subscribes gets the Customer Portal instead, or this server's own page where the Portal could not make the change.
      security: *bearer
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              properties:
                price: {type: string, description: "One of a plan's stripePrices, or a credit pack's stripePrice."}
                pack: {type: string, description: A credit pack's id.}
                offer: {type: string, description: The offer parameter of a purchase link. A hidden plan needs it.}
                returnUrl: &returnUrl {type: string, description: "On this server, in billing.return_urls, or a redirect URI of the app."}
      responses: &destination
        "200":
          description: Where to send the user.
          content:
            application/json:
              schema:
                allOf:
                  - $ref: "#/components/schemas/Envelope"
                  - {type: object, required: [url, portal], properties: {url: {type: string}, portal: {type: boolean}, change: {type: boolean, description: True for this server's page. An app can use /api/billing/change in its place.}}}
        default: *failure
  /api/teams/{teamId}/billing/checkout:
    parameters: [{$ref: "#/components/parameters/TeamID"}]
    post: *postBillingCheckout
  /api/billing/portal:
    post: &postBillingPortal
      tags: [Billing]
      summary: Open Stripe's Customer Portal
      security: *bearer
      requestBody:
        content: {application/json: {schema: {type: object, properties: {returnUrl: *returnUrl}}}}
      responses: *destination
  /api/teams/{teamId}/billing/portal:
    parameters: [{$ref: "#/components/parameters/TeamID"}]
    post: *postBillingPortal
  /api/billing/change:
    post: &postBillingChange
      tags: [Billing]
      summary: Preview or make a change of plan
      description: >-
        Moves the caller's subscription to a price and its plan's overage. The price that they already pay adds the overage that they lack.
        It bears a repeat. After 402 PAYMENT_FAILED nothing has changed.
      security: *bearer
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [price]
              properties:
                price: {type: string, description: One of a plan's stripePrices.}
                offer: {type: string, description: From a purchase link.}
                confirm: {type: boolean, description: "Without it nothing changes, and no money moves."}
      responses:
        "200":
          description: What the change would do, or has done.
          content:
            application/json:
              schema:
                allOf:
                  - $ref: "#/components/schemas/Envelope"
                  - {type: object, required: [changed, change], properties: {changed: {type: boolean}, change: {$ref: "#/components/schemas/PlanChange"}}}
        default: *failure
  /api/teams/{teamId}/billing/change:
    parameters: [{$ref: "#/components/parameters/TeamID"}]
    post: *postBillingChange
  /api/usage:
    post:
      tags: [Billing]
      summary: Count usage against a quota
      description: Needs the scope usage:write. A repeat with the same idempotencyKey counts nothing.
      security: *bearer
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [subject, meter, amount, idempotencyKey]
              properties:
                subject: {type: string, description: "A token's account_id, an API key's ID, or an app's client ID."}
                member: {type: string, maxLength: 255, description: "With a team as the subject: the sub of the member for whom the work was done."}
                meter: {type: string}
                amount: {type: integer, format: int64, minimum: 0, maximum: 9007199254740991}
                idempotencyKey: {type: string, minLength: 1, maxLength: 255}
                allowOverage: {type: boolean, description: "Count it even past the quota, for work already done."}
      responses:
        "200":
          description: Counted, now or before.
          content: {application/json: {schema: {allOf: [{$ref: "#/components/schemas/Envelope"}, {$ref: "#/components/schemas/Meter"}]}}}
        "402":
          description: QUOTA_EXCEEDED or KEY_QUOTA_EXCEEDED. Nothing was counted.
          content: {application/json: {schema: {allOf: [{$ref: "#/components/schemas/Failure"}, {$ref: "#/components/schemas/Meter"}]}}}
        default: *failure
  /webhooks/stripe:
    post:
      tags: [Billing]
      summary: Receive an event from Stripe
      parameters: [{name: Stripe-Signature, in: header, required: true, schema: {type: string}}]
      requestBody: {required: true, content: {application/json: {schema: {type: object}}}}
      responses:
        "200": {$ref: "#/components/responses/Done"}
        default: *failure
components:
  schemas:
    Money:
      type: object
      required: [amount, currency]
      properties:
        amount: {type: integer, format: int64, description: In the currency's smallest unit.}
        currency: {type: string, example: usd}
    PlanChange:
      type: object
      required: [needed, fromPlanName, plan, planName, price, overage, restartsPeriod, endsTrial, invoices]
      properties:
        needed: {type: boolean, description: False if the subscription was that way already.}
        fromPlanName: {type: string}
        plan: {type: string}
        planName: {type: string}
        price: {type: string}
        overage: {type: object, description: "By meter, the terms that the subscription will carry.", additionalProperties: {type: object}}
        restartsPeriod: {type: boolean, description: "A new billing period begins now, and the overage so far is invoiced."}
        endsTrial: {type: boolean}
        invoices: {type: boolean, description: False if no money moves now.}
        estimate: {$ref: "#/components/schemas/Money"}
    Amounts:
      type: object
      description: By meter. In a quota and in what remains of it, -1 is unlimited.
      additionalProperties: {type: integer, format: int64, minimum: -1}
    Meter:
      type: object
      required: [used, remaining, duplicate]
      properties:
        used: {type: integer, format: int64}
        remaining: {type: integer, format: int64, minimum: -1, description: -1 is unlimited.}
        duplicate: {type: boolean, description: Whether the key had been counted before.}
    RateLimits:
      type: array
      maxItems: 5
      items:
        type: object
        required: [limit, per]
        properties:
          limit: {type: integer, minimum: 1}
          per: {type: string, example: 1s}
    Plan:
      type: object
      required: [id, name]
      properties:
        id: {type: string}
        name: {type: string}
        description: {type: string}
        stripePrices: {type: array, items: {type: string}}
        quota: {$ref: "#/components/schemas/Amounts"}
        features: {type: array, items: {type: string}}
        rateLimits: {$ref: "#/components/schemas/RateLimits"}
        maxSessions: {type: integer, description: 0 or absent for no limit.}
        maxMembers: {type: integer, description: The most members of a team. 0 or absent for no limit.}
        perSeat: {type: boolean, description: A team pays the price once for each member.}
        trialDays: {type: integer, description: "On the default plan: it runs once, for this many days from sign-up."}
        checkoutTrialDays: {type: integer, maximum: 730, description: "Free days before the first payment, once for each account."}
        quotaPeriod: {type: string, enum: [month], description: "Renews the quota monthly, whatever the price's interval."}
        overage:
          type: object
          description: By meter.
          additionalProperties:
            type: object
            required: [stripePrice, stripeMeter]
            properties:
              stripePrice: {type: string, description: A metered price.}
              stripeMeter: {type: string, description: The event name of that price's meter.}
              limit: {type: integer, format: int64, minimum: 0, description: The most that is billed in a period. Absent for no limit.}
        hidden: {type: boolean, description: Only in the admin API. A hidden plan is granted or sold by a link.}
        metadata: {type: object, description: Only in the admin API. At most 4096 bytes.}
    CreditPack:
      type: object
      required: [id, name, stripePrice, meter, amount]
      properties:
        id: {type: string}
        name: {type: string}
        stripePrice: {type: string, description: A one-time price.}
        meter: {type: string}
        amount: {type: integer, format: int64, minimum: 1}
    Labels:
      type: object
      description: What customers read in place of identifiers.
      properties:
        meters: {$ref: "#/components/schemas/LabelSet"}
        features: {$ref: "#/components/schemas/LabelSet"}
        scopes: {$ref: "#/components/schemas/LabelSet"}
    LabelSet:
      type: object
      description: By identifier. A request may give a name as a plain string; a reply always has objects.
      maxProperties: 500
      additionalProperties:
        oneOf:
          - {type: string}
          - type: object
            properties:
              name: {type: string, maxLength: 200}
              unit: {type: string, description: "What a meter counts, such as seconds, bytes, or a plural of your own."}
              singular: {type: string, description: A unit of your own for an amount of 1.}
              translations:
                type: object
                description: By language tag.
                additionalProperties: {type: object, properties: {name: {type: string}, unit: {type: string}, singular: {type: string}}}
    Catalogue:
      type: object
      required: [version, defaultPlan, plans, creditPacks]
      properties:
        version: {type: integer, description: 0 before the first save.}
        defaultPlan: {type: string}
        plans: {type: array, items: {$ref: "#/components/schemas/Plan"}}
        creditPacks: {type: array, items: {$ref: "#/components/schemas/CreditPack"}}
        labels: {$ref: "#/components/schemas/Labels"}
        savedAt: {type: string, format: date-time, description: Only in the admin API.}
        savedBy: {type: string, description: Only in the admin API.}
    SubscriptionClaim:
      type: object
      required: [plan, status, active, renews, features, quota]
      properties:
        plan: {type: string}
        status: {type: string, description: "One of Stripe's, or none, expired or unknown_price."}
        active: {type: boolean, description: Whether the plan was bought or granted.}
        ends_at: {type: integer, format: int64, description: Seconds since 1970.}
        renews: {type: boolean}
        features: {type: array, items: {type: string}}
        quota: {$ref: "#/components/schemas/Amounts"}
        remaining: {$ref: "#/components/schemas/Amounts"}
        credits: {$ref: "#/components/schemas/Amounts"}
        metadata: {type: object, description: "The plan's. Only for a client with introspect: true, and in the admin API."}
    Standing:
      allOf:
        - $ref: "#/components/schemas/Envelope"
        - type: object
          required: [type, subscription, usage, periodStart]
          properties:
            type: {type: string, enum: [trial, paid]}
            planName: {type: string}
            subscription: {$ref: "#/components/schemas/SubscriptionClaim"}
            usage: {$ref: "#/components/schemas/Amounts"}
            held: {$ref: "#/components/schemas/Amounts"}
            creditLots:
              type: array
              description: In the order in which they will be spent.
              items: {type: object, required: [meter, left], properties: {meter: {type: string}, left: {type: integer, format: int64}, expiresAt: {type: string, format: date-time}}}
            rateLimits: {$ref: "#/components/schemas/RateLimits"}
            periodStart: {type: integer, format: int64, description: Seconds since 1970.}
            periodEnd: {type: integer, format: int64}
  responses:
    Catalogue:
      description: One version of the plans.
      content: {application/json: {schema: {allOf: [{$ref: "#/components/schemas/Envelope"}, {$ref: "#/components/schemas/Catalogue"}]}}}
