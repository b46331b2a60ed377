version: "2"

run:
  tests: true
  build-tags: [profile]

linters:
  default: standard # errcheck, govet, ineffassign, staticcheck, unused
  enable:
    - bidichk
    - bodyclose
    - copyloopvar
    - durationcheck
    - errorlint
    - gocheckcompilerdirectives
    - gosec
    - misspell
    - nilnesserr
    - noctx
    - nolintlint
    - revive
    - rowserrcheck
    - unconvert
    - usestdlibvars
    - wastedassign
  settings:
    gosec:
      excludes:
        - G101 # it takes every constant with "token" or "credential" in its name for a secret
    nolintlint:
      allow-unused: true # a directive for a finding that gosec no longer makes is no reason to fail
      require-explanation: true
      require-specific: true

formatters:
  enable:
    - gofmt
    - goimports
  settings:
    goimports:
      local-prefixes:
        - github.com/tollgate-id/tollgate

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
