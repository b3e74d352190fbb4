groups:
  - name: matchproof
    rules:
      - alert: MatchproofDown
        expr: absent(up{job="matchproof"} == 1)
        for: 1m
        labels: {severity: critical}
        annotations: {summary: No replica answers.}

      # A dead replica leaves the list of targets, so this counts the live ones.
      - alert: MatchproofNoSpareReplica
        expr: count(up{job="matchproof"} == 1) < 2
        for: 5m
        labels: {severity: warning}
        annotations: {summary: Only one replica is left.}

      - alert: MatchproofRestarting
        expr: changes(process_start_time_seconds{job="matchproof"}[15m]) > 2
        labels: {severity: warning}
        annotations: {summary: "{{ $labels.instance }} keeps restarting."}

      # The supervisor replaces a worker without a restart of the replica, and the cause is a bug or too little memory.
      - alert: MatchproofWorkerDied
        expr: increase(matchproof_worker_restarts_total[15m]) > 0
        labels: {severity: warning}
        annotations: {summary: "A worker of {{ $labels.instance }} died, and its requests failed."}

      - alert: MatchproofFailedCheck
        expr: sum(increase(matchproof_failed_checks_total[15m])) > 0
        labels: {severity: critical}
        annotations: {summary: An answer failed its own check and was withheld.}

      # A replica's first 500 starts a series at 1, which `increase` cannot see. The second half catches it.
      - alert: MatchproofInternalErrors
        expr: |
          count(
            increase(matchproof_requests_total{status="500"}[15m]) > 0
            or (matchproof_requests_total{status="500"} unless matchproof_requests_total{status="500"} offset 15m)
          )
        labels: {severity: warning}
        annotations: {summary: Requests end in 500.}

      - alert: MatchproofOverloaded
        expr: |
          sum(rate(matchproof_requests_total{route=~"/v1/.*", status="503"}[5m]))
            / sum(rate(matchproof_requests_total{route=~"/v1/.*"}[5m])) > 0.05
        for: 5m
        labels: {severity: warning}
        annotations: {summary: Over 5% of requests are turned away.}

      - alert: MatchproofTimeLimits
        expr: |
          sum(rate(matchproof_requests_total{route=~"/v1/.*", status="504"}[5m]))
            / sum(rate(matchproof_requests_total{route=~"/v1/.*"}[5m])) > 0.05
        for: 10m
        labels: {severity: warning}
        annotations: {summary: Over 5% of requests run out of time.}

      - alert: MatchproofSlowQueue
        expr: histogram_quantile(0.99, sum by (le) (rate(matchproof_phase_seconds_bucket{phase="queue"}[5m]))) > 2.5
        for: 10m
        labels: {severity: warning}
        annotations: {summary: Over 1% of requests wait more than 2.5 s for a thread.}

      - alert: MatchproofSearchesWaiting
        expr: min_over_time(matchproof_queued{lane="search"}[2m]) > 0
        for: 10m
        labels: {severity: warning}
        annotations: {summary: "Searches keep waiting for a place on {{ $labels.instance }}."}

      # Searches are few beside other requests, so the alert on all 504s would miss these.
      - alert: MatchproofSearchesFallShort
        expr: |
          (
            sum(increase(matchproof_searches_total{ending="time_limit"}[30m]))
            + sum(increase(matchproof_search_gap_count[30m]))
            - sum(increase(matchproof_search_gap_bucket{le="0.1"}[30m]))
          ) / (sum(increase(matchproof_searches_total[30m])) >= 10) > 0.25
        for: 10m
        labels: {severity: warning}
        annotations: {summary: Over a quarter of searches end with no plan or a gap above 10%.}

      - alert: MatchproofMemoryTight
        expr: avg_over_time(matchproof_memory_reserved_bytes[5m]) / matchproof_memory_budget_bytes > 0.7
        for: 10m
        labels: {severity: warning}
        annotations: {summary: "{{ $labels.instance }} has over 70% of its memory budget in use."}
