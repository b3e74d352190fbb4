# promtool test rules alerts.test.yml
rule_files: [alerts.yml]
evaluation_interval: 1m

tests:
  - name: a healthy service, with a few refusals, raises nothing
    interval: 1m
    input_series:
      - {series: 'up{job="matchproof", instance="a"}', values: 1x40}
      - {series: 'up{job="matchproof", instance="b"}', values: 1x40}
      - {series: 'process_start_time_seconds{job="matchproof", instance="a"}', values: 1x20 2x20}
      - {series: 'matchproof_failed_checks_total', values: 0x40}
      - {series: 'matchproof_requests_total{route="/v1/solve", status="200"}', values: 0+100x40}
      - {series: 'matchproof_requests_total{route="/v1/solve", status="503"}', values: 0+1x40}
      - {series: 'matchproof_requests_total{route="/v1/solve", status="504"}', values: 0+1x40}
      - {series: 'matchproof_requests_total{route="/readyz", status="503"}', values: 0+100x40}
      - {series: 'matchproof_phase_seconds_bucket{phase="queue", le="2.5"}', values: 0+100x40}
      - {series: 'matchproof_phase_seconds_bucket{phase="queue", le="+Inf"}', values: 0+100x40}
      - {series: 'matchproof_memory_reserved_bytes{instance="a"}', values: 0x20 90 0x20}
      - {series: 'matchproof_memory_budget_bytes{instance="a"}', values: 100x40}
      - {series: 'matchproof_worker_restarts_total{instance="a"}', values: 1x40}
      - {series: 'matchproof_queued{instance="a", lane="search"}', values: 0x10 3 0x28}
      - {series: 'matchproof_searches_total{ending="optimal"}', values: 0+9x40}
      - {series: 'matchproof_searches_total{ending="time_limit"}', values: 0+1x40}
      - {series: 'matchproof_search_gap_count', values: 0+9x40}
      - {series: 'matchproof_search_gap_bucket{le="0.1"}', values: 0+9x40}
    promql_expr_test:
      - {expr: 'count_over_time(ALERTS[40m])', eval_time: 40m, exp_samples: []}

  - name: one replica vanishes, then the other stops answering
    interval: 1m
    input_series:
      - {series: 'up{job="matchproof", instance="a"}', values: 1x4 stale}
      - {series: 'up{job="matchproof", instance="b"}', values: 1x14 0x10}
    alert_rule_test:
      - {alertname: MatchproofNoSpareReplica, eval_time: 7m}
      - alertname: MatchproofNoSpareReplica
        eval_time: 12m
        exp_alerts:
          - {exp_labels: {severity: warning}, exp_annotations: {summary: Only one replica is left.}}
      - {alertname: MatchproofDown, eval_time: 12m}
      - alertname: MatchproofDown
        eval_time: 17m
        exp_alerts:
          - {exp_labels: {severity: critical}, exp_annotations: {summary: No replica answers.}}

  - name: a replica restarts three times
    interval: 1m
    input_series:
      - {series: 'process_start_time_seconds{job="matchproof", instance="a"}', values: 1 1 2 2 3 3 4 4}
    alert_rule_test:
      - alertname: MatchproofRestarting
        eval_time: 7m
        exp_alerts:
          - exp_labels: {severity: warning, job: matchproof, instance: a}
            exp_annotations: {summary: a keeps restarting.}

  - name: a worker dies once
    interval: 1m
    input_series:
      - {series: 'matchproof_worker_restarts_total{instance="a"}', values: 0x4 1x30}
    alert_rule_test:
      - alertname: MatchproofWorkerDied
        eval_time: 6m
        exp_alerts:
          - exp_labels: {severity: warning, instance: a}
            exp_annotations: {summary: "A worker of a died, and its requests failed."}
      - {alertname: MatchproofWorkerDied, eval_time: 25m}

  - name: more searches than there are cores for
    interval: 1m
    input_series:
      - {series: 'matchproof_queued{instance="a", lane="search"}', values: 2x20}
      - {series: 'matchproof_searches_total{ending="feasible"}', values: 0+9x20}
      - {series: 'matchproof_searches_total{ending="time_limit"}', values: 0+1x20}
      - {series: 'matchproof_search_gap_count', values: 0+9x20}
      - {series: 'matchproof_search_gap_bucket{le="0.1"}', values: 0+7x20}
    alert_rule_test:
      - alertname: MatchproofSearchesWaiting
        eval_time: 15m
        exp_alerts:
          - exp_labels: {severity: warning, instance: a, lane: search}
            exp_annotations: {summary: Searches keep waiting for a place on a.}
      - alertname: MatchproofSearchesFallShort
        eval_time: 15m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations: {summary: Over a quarter of searches end with no plan or a gap above 10%.}

  - name: a single failed check raises both alerts, and they clear
    interval: 1m
    input_series:
      - {series: 'matchproof_failed_checks_total', values: 0x19 1x30}
      - {series: 'matchproof_requests_total{route="/v1/solve", status="500"}', values: _x20 1x30}
    alert_rule_test:
      - alertname: MatchproofFailedCheck
        eval_time: 21m
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations: {summary: An answer failed its own check and was withheld.}
      - alertname: MatchproofInternalErrors
        eval_time: 21m
        exp_alerts:
          - {exp_labels: {severity: warning}, exp_annotations: {summary: Requests end in 500.}}
      - {alertname: MatchproofFailedCheck, eval_time: 40m}
      - {alertname: MatchproofInternalErrors, eval_time: 40m}

  - name: lasting overload
    interval: 1m
    input_series:
      - {series: 'matchproof_requests_total{route="/v1/solve", status="200"}', values: 0+80x20}
      - {series: 'matchproof_requests_total{route="/v1/solve", status="503"}', values: 0+10x20}
      - {series: 'matchproof_requests_total{route="/v1/solve", status="504"}', values: 0+10x20}
      - {series: 'matchproof_phase_seconds_bucket{phase="queue", le="2.5"}', values: 0+80x20}
      - {series: 'matchproof_phase_seconds_bucket{phase="queue", le="5"}', values: 0+90x20}
      - {series: 'matchproof_phase_seconds_bucket{phase="queue", le="+Inf"}', values: 0+90x20}
      - {series: 'matchproof_memory_reserved_bytes{instance="a"}', values: 80x20}
      - {series: 'matchproof_memory_budget_bytes{instance="a"}', values: 100x20}
    alert_rule_test:
      - {alertname: MatchproofOverloaded, eval_time: 3m}
      - alertname: MatchproofOverloaded
        eval_time: 15m
        exp_alerts:
          - {exp_labels: {severity: warning}, exp_annotations: {summary: Over 5% of requests are turned away.}}
      - alertname: MatchproofTimeLimits
        eval_time: 15m
        exp_alerts:
          - {exp_labels: {severity: warning}, exp_annotations: {summary: Over 5% of requests run out of time.}}
      - alertname: MatchproofSlowQueue
        eval_time: 15m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations: {summary: Over 1% of requests wait more than 2.5 s for a thread.}
      - alertname: MatchproofMemoryTight
        eval_time: 15m
        exp_alerts:
          - exp_labels: {severity: warning, instance: a}
            exp_annotations: {summary: a has over 70% of its memory budget in use.}
