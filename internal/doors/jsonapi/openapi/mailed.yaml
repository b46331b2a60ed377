components:
  schemas:
    NewPassword: {type: string, minLength: 8, maxLength: 1024, description: The commonest passwords are refused.}
    AcceptTerms: {type: boolean, description: "Whether the person has accepted branding.terms_url, if that is set. Under api.strict a new account needs it."}
paths:
  /api/register/signup:
    post:
      tags: [Sign-up]
      summary: Start a sign-up
      description: Mails a link that works for a day. The reply is the same if the address has an account.
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [email, password]
              properties:
                email: {type: string}
                password: {$ref: "#/components/schemas/NewPassword"}
                name: {type: string, maxLength: 200}
                acceptTerms: {$ref: "#/components/schemas/AcceptTerms"}
      responses: &done
        "200": {$ref: "#/components/responses/Done"}
        default: {$ref: "#/components/responses/Failure"}
  /api/register/resend:
    post:
      tags: [Sign-up]
      summary: Mail another link for a waiting sign-up
      requestBody: &email
        required: true
        content:
          application/json:
            schema: {type: object, required: [email], properties: {email: {type: string}}}
      responses: *done
  /api/register/confirm:
    post:
      tags: [Sign-up]
      summary: Create the account and sign in
      description: >-
        A password given here becomes the account's. Without one, the account gets that of the sign-up,
        unless someone else may have chosen it: then it has none, and a mail offers to set it.
        Under api.strict the password is required. A dead token gets 400 INVALID_LINK.
      requestBody:
        required: true
        content:
          application/json:
            schema:
              allOf:
                - $ref: "#/components/schemas/AppCredentials"
                - type: object
                  required: [token]
                  properties: {token: {type: string}, password: {$ref: "#/components/schemas/NewPassword"}}
      responses: &tokens
        "200": {$ref: "#/components/responses/Tokens"}
        default: {$ref: "#/components/responses/Failure"}
  /api/register/reject:
    post:
      tags: [Sign-up]
      summary: Drop a sign-up
      requestBody: &token
        required: true
        content:
          application/json:
            schema: {type: object, required: [token], properties: {token: {type: string}}}
      responses: *done
  /api/auth/reset/init:
    post:
      tags: [Password and address]
      summary: Ask for a password reset
      description: Mails a link that works for 30 minutes. The reply is the same if the address has no account.
      requestBody: *email
      responses: *done
  /api/auth/reset/finalize:
    post:
      tags: [Password and address]
      summary: Set a new password and sign in
      description: Ends all other sessions. A user with a second factor gets 401 MFA_REQUIRED and a challenge.
      requestBody:
        required: true
        content:
          application/json:
            schema:
              allOf:
                - $ref: "#/components/schemas/AppCredentials"
                - type: object
                  required: [resetToken, password]
                  properties: {resetToken: {type: string}, password: {$ref: "#/components/schemas/NewPassword"}}
      responses: *tokens
  /api/auth/reset/reject:
    post:
      tags: [Password and address]
      summary: Cancel the user's reset links
      requestBody:
        required: true
        content:
          application/json:
            schema: {type: object, required: [resetToken], properties: {resetToken: {type: string}}}
      responses: *done
  /api/auth/change-password:
    post:
      tags: [Password and address]
      summary: Change the password, or set the first
      description: Ends every cookie and token but the caller's own. Without a recent sign-in, 403 REAUTH_REQUIRED.
      security: [{bearer: []}]
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [password]
              properties:
                currentPassword: {type: string, description: Required if the user has a password.}
                password: {$ref: "#/components/schemas/NewPassword"}
      responses: *done
  /api/auth/change-email/init:
    post:
      tags: [Password and address]
      summary: Ask to change the address, or to verify the present one
      description: Mails a link to the new address and a notice to the old. Without a recent sign-in, 403 REAUTH_REQUIRED.
      security: [{bearer: []}]
      requestBody: *email
      responses: *done
  /api/auth/change-email/confirm:
    post:
      tags: [Password and address]
      summary: Change the address
      description: >-
        Send the bearer of the account that asked, with the link's token or the mail's code; another account's gets 403.
        A token without a bearer is taken only while api.strict is off.
      security: [{bearer: []}, {}]
      requestBody:
        required: true
        content:
          application/json:
            schema: {type: object, properties: {token: {type: string}, code: {type: string, description: 8 digits. Five wrong ones end it.}}}
      responses: *done
