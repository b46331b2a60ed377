# Translated by a language model. The keys are those of en.yaml.
"Sign out": "ログアウト"
"Sign in": "ログイン"
"{count} members": "メンバー{count}人"
