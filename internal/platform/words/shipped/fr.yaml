"Sign in": "Sign in"
