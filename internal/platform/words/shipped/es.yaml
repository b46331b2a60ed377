# Translated by a language model. The keys are those of en.yaml.
"Sign out": "Cerrar sesión"
"Sign in": "Iniciar sesión"
"{count} members":
  one: "{count} miembro"
  other: "{count} miembros"
