# Translated by a language model. The keys are those of en.yaml.
"Sign out": "Sair"
"Sign in": "Entrar"
"{count} members":
  one: "{count} membro"
  other: "{count} membros"
