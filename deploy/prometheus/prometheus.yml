global:
  scrape_interval: 5s
  evaluation_interval: 15s

rule_files: [alerts.yml]

scrape_configs:
  - job_name: matchproof
    dns_sd_configs:  # the service's name has one address for each running replica
      - names: [matchproof]
        type: A
        port: 8000
        refresh_interval: 5s
