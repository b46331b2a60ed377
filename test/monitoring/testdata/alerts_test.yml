rule_files: [../../../examples/monitoring/alerts.yml]
evaluation_interval: 30s
tests:
  - name: refusals, a short outage and a mail to nobody wake no one
    interval: 30s
    input_series:
      - {series: 'up{job="tollgate", instance="a"}', values: 1+0x150}
      - {series: 'tollgate_store_up{job="tollgate", instance="a"}', values: 1+0x138 0 0 1+0x10}
      - {series: 'tollgate_redis_up{job="tollgate", instance="a"}', values: 1+0x150}
      - {series: 'tollgate_http_requests_total{job="tollgate", instance="a", status="200"}', values: 0+1000x150}
      - {series: 'tollgate_http_requests_total{job="tollgate", instance="a", status="503"}', values: 0+1x150}
      - {series: 'tollgate_checks_total{job="tollgate", instance="a", door="check", outcome="quota_exceeded"}', values: 0+900x150}
      - {series: 'tollgate_checks_total{job="tollgate", instance="a", door="check", outcome="bad_request"}', values: 0+1x150}
      - {series: 'tollgate_http_request_duration_seconds_bucket{job="tollgate", instance="a", route="/api/check", le="0.1"}', values: 0+100x150}
      - {series: 'tollgate_http_request_duration_seconds_bucket{job="tollgate", instance="a", route="/api/check", le="+Inf"}', values: 0+100x150}
      - {series: 'tollgate_ledger_changes_total{job="tollgate", instance="a", outcome="failed"}', values: 0+0x135 9+0x15}
      - {series: 'tollgate_queue_jobs{job="tollgate", instance="a", kind="mail", state="abandoned"}', values: 1+0x150}
      - {series: 'tollgate_webhook_attempts_total{job="tollgate", instance="a", outcome="given_up"}', values: 0+0x150}
    promql_expr_test:
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 70m
        exp_samples: []
  - name: the only node stops
    interval: 30s
    input_series:
      - {series: 'up{job="tollgate", instance="a"}', values: 0+0x150}
    promql_expr_test:
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 70m
        exp_samples:
          - {labels: '{alertname="TollgateGone"}', value: 1}
          - {labels: '{alertname="TollgateNodeDown"}', value: 1}
  - name: one node of two stops
    interval: 30s
    input_series:
      - {series: 'up{job="tollgate", instance="a"}', values: 1+0x150}
      - {series: 'up{job="tollgate", instance="b"}', values: 0+0x150}
    promql_expr_test:
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 70m
        exp_samples:
          - {labels: '{alertname="TollgateNodeDown"}', value: 1}
  - name: the store and Redis are out of reach
    interval: 30s
    input_series:
      - {series: 'up{job="tollgate", instance="a"}', values: 1+0x150}
      - {series: 'tollgate_store_up{job="tollgate", instance="a"}', values: 0+0x150}
      - {series: 'tollgate_redis_up{job="tollgate", instance="a"}', values: 0+0x150}
      - {series: 'tollgate_http_requests_total{job="tollgate", instance="a", status="200"}', values: 0+10x150}
      - {series: 'tollgate_http_requests_total{job="tollgate", instance="a", status="503"}', values: 0+90x150}
      - {series: 'tollgate_http_request_duration_seconds_bucket{job="tollgate", instance="a", route="/api/check", le="1"}', values: 0+10x150}
      - {series: 'tollgate_http_request_duration_seconds_bucket{job="tollgate", instance="a", route="/api/check", le="5"}', values: 0+100x150}
      - {series: 'tollgate_http_request_duration_seconds_bucket{job="tollgate", instance="a", route="/api/check", le="+Inf"}', values: 0+100x150}
      - {series: 'tollgate_ledger_changes_total{job="tollgate", instance="a", outcome="failed"}', values: 0+5x150}
    promql_expr_test:
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 70m
        exp_samples:
          - {labels: '{alertname="TollgateStoreDown"}', value: 1}
          - {labels: '{alertname="TollgateRedisDown"}', value: 1}
          - {labels: '{alertname="TollgateRequestsFail"}', value: 1}
          - {labels: '{alertname="TollgateChecksSlow"}', value: 1}
          - {labels: '{alertname="TollgateLedgerFails"}', value: 1}
  - name: a proxy has the wrong secret
    interval: 30s
    input_series:
      - {series: 'up{job="tollgate", instance="a"}', values: 1+0x150}
      - {series: 'tollgate_checks_total{job="tollgate", instance="a", door="check", outcome="allowed"}', values: 0+9000x150}
      - {series: 'tollgate_checks_total{job="tollgate", instance="a", door="gate", outcome="bad_request"}', values: 0+5x150}
    promql_expr_test:
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 70m
        exp_samples:
          - {labels: '{alertname="TollgateChecksUnanswered"}', value: 1}
  - name: a receiver of webhooks is down
    interval: 30s
    input_series:
      - {series: 'up{job="tollgate", instance="a"}', values: 1+0x150}
      - {series: 'tollgate_queue_jobs{job="tollgate", instance="a", kind="webhook/a", state="retrying"}', values: 1+0x150}
      - {series: 'tollgate_webhook_attempts_total{job="tollgate", instance="a", outcome="given_up"}', values: 0+0x100 1+0x50}
    promql_expr_test:
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 70m
        exp_samples:
          - {labels: '{alertname="TollgateWebhookFailing"}', value: 1}
          - {labels: '{alertname="TollgateWebhookGivenUp"}', value: 1}
  - name: Stripe refuses the key
    interval: 30s
    input_series:
      - {series: 'up{job="tollgate", instance="a"}', values: 1+0x150}
      - {series: 'tollgate_queue_jobs{job="tollgate", instance="a", kind="stripe-sync", state="retrying"}', values: 1+0x150}
      - {series: 'tollgate_queue_jobs{job="tollgate", instance="a", kind="stripe-overage", state="abandoned"}', values: 1+0x150}
    promql_expr_test:
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 70m
        exp_samples:
          - {labels: '{alertname="TollgateJobsFailing"}', value: 1}
          - {labels: '{alertname="TollgateStripeJobGivenUp"}', value: 1}
