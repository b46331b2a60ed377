# Translated by a language model. The keys are those of en.yaml.
"Sign out": "Abmelden"
"Sign in": "Anmelden"
"{count} members":
  one: "{count} Mitglied"
  other: "{count} Mitglieder"
