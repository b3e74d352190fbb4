apiVersion: 1
providers:
  - name: matchproof
    type: file
    options:
      path: /etc/grafana/dashboards
