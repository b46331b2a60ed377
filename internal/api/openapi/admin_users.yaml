paths:
  /admin/api/users:
    post:
      tags: [Admin]
      summary: Create a user
      security: [{bearer: []}]
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [email]
              properties:
                email: {type: string}
                password: {type: string}
                name: {type: string}
                role: {type: string, enum: [user, admin]}
                emailVerified: {type: boolean}
                stripeCustomerId: {type: string}
      responses:
        "201":
          description: Created.
          content:
            application/json:
              schema:
                allOf:
                  - $ref: "#/components/schemas/Envelope"
                  - {type: object, required: [user], properties: {user: {$ref: "#/components/schemas/AdminUser"}}}
        default: {$ref: "#/components/responses/Failure"}
components:
  schemas:
    AdminUser:
      type: object
      required: [id, email, emailVerified, name, role, createdAt]
      properties:
        id: {type: string}
        email: {type: string}
        emailVerified: {type: boolean}
        name: {type: string}
        role: {type: string, enum: [user, admin]}
        createdAt: {type: string, format: date-time}
