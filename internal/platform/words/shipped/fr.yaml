# Translated by a language model. The keys are those of en.yaml.
"Sign out": "Se déconnecter"
"Sign in": "Se connecter"
"{count} members":
  one: "{count} membre"
  other: "{count} membres"
