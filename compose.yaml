# Replicas behind nginx on port 8000, Prometheus on 9090 and Grafana on 3000. See docs/operations.md.

x-confined: &confined
  restart: unless-stopped
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  logging:
    driver: json-file
    options: {max-size: 20m, max-file: "5"}

services:
  matchproof:
    <<: *confined
    build: .
    init: true  # as process 1, the server would miss a SIGTERM in its first second
    environment:
      MATCHPROOF_API_KEYS: ${MATCHPROOF_API_KEYS:-}
    tmpfs: ["/tmp:size=64m"]
    stop_grace_period: 550s  # the longest upload, solve and download
    deploy:
      replicas: ${REPLICAS:-2}
      resources:
        limits:
          cpus: "${REPLICA_CPUS:-2}"
          memory: ${REPLICA_MEMORY:-4g}

  proxy:
    <<: *confined
    image: nginx:1.28-alpine
    user: nginx
    entrypoint: [nginx, -p, /tmp, -e, stderr, -c, /etc/nginx/nginx.conf]
    volumes:
      - ./deploy/nginx/nginx.conf:/etc/nginx/nginx.conf:ro
      - /tmp  # on disk, since it holds whole bodies
    ports: ["${PROXY_ADDRESS:-127.0.0.1}:${PROXY_PORT:-8000}:8080"]
    stop_signal: SIGQUIT  # finishes open requests
    stop_grace_period: 550s
    depends_on:
      matchproof: {condition: service_healthy}

  prometheus:
    <<: *confined
    image: prom/prometheus:v3.5.0
    volumes:
      - ./deploy/prometheus:/etc/prometheus:ro
      - prometheus:/prometheus
    ports: ["127.0.0.1:9090:9090"]

  grafana:
    <<: *confined
    image: grafana/grafana:12.1.0
    environment:  # read-only for whoever reaches the port, and no account with a default password
      GF_AUTH_ANONYMOUS_ENABLED: "true"
      GF_AUTH_DISABLE_LOGIN_FORM: "true"
      GF_SECURITY_DISABLE_INITIAL_ADMIN_CREATION: "true"
      GF_ANALYTICS_REPORTING_ENABLED: "false"
      GF_PLUGINS_PREINSTALL_DISABLED: "true"
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /etc/grafana/dashboards/matchproof.json
    tmpfs: [/tmp]
    volumes:
      - ./deploy/grafana/provisioning:/etc/grafana/provisioning:ro
      - ./deploy/grafana/dashboards:/etc/grafana/dashboards:ro
      - grafana:/var/lib/grafana
    ports: ["127.0.0.1:3000:3000"]
    depends_on: [prometheus]

volumes:
  prometheus:
  grafana:
