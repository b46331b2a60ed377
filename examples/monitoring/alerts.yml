# Critical means that customers are being turned away. Only TollgateNodeDown and TollgateGone depend on the job's name.
groups:
  - name: tollgate
    rules:
      - alert: TollgateGone
        expr: absent(up{job="tollgate"} == 1)
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: No node answers
          description: Nobody can sign in, and no call can be checked, unless only the metrics are out of reach.

      - alert: TollgateNodeDown
        expr: up{job="tollgate"} == 0
        for: 2m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} does not answer"
          description: Read the end of its log.

      - alert: TollgateStoreDown
        expr: tollgate_store_up == 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} cannot reach the store"
          description: It answers 503 to whatever is not in a cache. Run tollgate doctor there.

      - alert: TollgateRedisDown
        expr: tollgate_redis_up == 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} is working without Redis"
          description: Its answers are right but slower, the store takes every read, and each node counts rate limits for itself.

      - alert: TollgateRequestsFail
        expr: sum by (job) (rate(tollgate_http_requests_total{status=~"5.."}[5m])) / sum by (job) (rate(tollgate_http_requests_total[5m])) > 0.01
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: "{{ $value | humanizePercentage }} of requests fail"
          description: The log's records of level ERROR give the cause.

      - alert: TollgateChecksUnanswered
        expr: sum by (job, door) (rate(tollgate_checks_total{outcome=~"unavailable|bad_request"}[5m])) / sum by (job, door) (rate(tollgate_checks_total[5m])) > 0.05
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: "{{ $value | humanizePercentage }} of the questions at the {{ $labels.door }} door get no verdict"
          description: Beside an outage, the usual causes are a service or proxy with the wrong secret, and a meter that no plan has.

      - alert: TollgateChecksSlow
        expr: histogram_quantile(0.99, sum by (job, le) (rate(tollgate_http_request_duration_seconds_bucket{route=~"/api/check|/oauth2/introspect|/gate/.*"}[5m]))) > 0.25
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: One check in a hundred takes over {{ $value | humanizeDuration }}
          description: Look at the reads by tier, and at the changes that wait for the ledger.

      - alert: TollgateLedgerFails
        expr: sum by (job) (rate(tollgate_ledger_changes_total{outcome="failed"}[2m])) > 0
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: Charges cannot be stored
          description: Calls that cost something get 503. A store that can be read may still be full, or read-only.

      - alert: TollgateWebhookFailing
        expr: max by (job, kind) (tollgate_queue_jobs{kind=~"webhook/.*", state="retrying"}) > 0
        for: 1h
        labels: {severity: warning}
        annotations:
          summary: Deliveries to {{ $labels.kind }} keep failing
          description: Each is tried for three days. The console's Webhooks page has the last error.

      - alert: TollgateWebhookGivenUp
        expr: sum by (job) (increase(tollgate_webhook_attempts_total{outcome="given_up"}[1h])) > 0
        labels: {severity: warning}
        annotations:
          summary: A webhook was given up
          description: Mend the endpoint, enable it if it answered 410, and resend what failed from the console.

      - alert: TollgateJobsFailing
        expr: max by (job, kind) (tollgate_queue_jobs{kind!~"webhook/.*|backchannel-logout-unverified", state="retrying"}) > 0
        for: 30m
        labels: {severity: warning}
        annotations:
          summary: Jobs of the kind {{ $labels.kind }} keep failing
          description: Mail is not going out, or Stripe is not being told. tollgate doctor prints the last error.

      - alert: TollgateStripeJobGivenUp
        expr: max by (job, kind) (tollgate_queue_jobs{kind=~"stripe-.*", state="abandoned"}) > 0
        labels: {severity: warning}
        annotations:
          summary: A job of the kind {{ $labels.kind }} was given up
          description: A plan or an invoice may be wrong. tollgate doctor prints the error. The job is listed for 14 days.
