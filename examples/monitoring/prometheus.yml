# For nodes with "metrics: {listen: 127.0.0.1:9464}". List each node, and not the load balancer.
global:
  scrape_interval: 15s
  evaluation_interval: 15s

rule_files:
  - alerts.yml

scrape_configs:
  - job_name: tollgate
    static_configs:
      - targets: ["127.0.0.1:9464"]
