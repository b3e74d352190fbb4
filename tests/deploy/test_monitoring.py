import json
import re

import pytest
from prometheus_client.metrics import MetricWrapperBase

from service.web import metrics
from tests.deploy.support import text_of, yaml_of

PANELS = json.loads(text_of("deploy/grafana/dashboards/matchproof.json"))["panels"]
RULES = yaml_of("deploy/prometheus/alerts.yml")["groups"][0]["rules"]
QUERIES = [target["expr"] for panel in PANELS for target in panel["targets"]] + [rule["expr"] for rule in RULES]

ENDINGS_OF_TYPE = {"counter": ["_total"], "gauge": [""], "histogram": ["_bucket", "_sum", "_count"]}
METRICS = [value for value in vars(metrics).values() if isinstance(value, MetricWrapperBase)]
METRIC_OF_SERIES = {metric._name + ending: metric for metric in METRICS for ending in ENDINGS_OF_TYPE[metric._type]}


@pytest.mark.parametrize("query", QUERIES)
def test_a_query_names_only_series_and_labels_that_exist(query):
    series = set(re.findall(r"matchproof_\w+", query))
    assert series <= METRIC_OF_SERIES.keys()
    known = {"job", "instance", "le"}.union(*(METRIC_OF_SERIES[name]._labelnames for name in series))
    grouped = re.findall(r"\w+", " ".join(re.findall(r"by \((.*?)\)", query)))
    assert {*grouped, *re.findall(r'(\w+)[=!]~?"', query)} <= known


@pytest.mark.parametrize("metric", METRICS, ids=lambda metric: metric._name)
def test_every_metric_is_on_the_dashboard_and_in_the_manual(metric):
    assert metric._name in text_of("deploy/grafana/dashboards/matchproof.json")
    assert metric._name in text_of("docs/operations.md")


def test_every_alert_has_a_test_that_fires_it_and_a_row_in_the_manual():
    tests = yaml_of("deploy/prometheus/alerts.test.yml")["tests"]
    fired = {each["alertname"] for test in tests for each in test.get("alert_rule_test", []) if "exp_alerts" in each}
    described = set(re.findall(r"^\| `(Matchproof\w+)`", text_of("docs/operations.md"), re.MULTILINE))
    assert {rule["alert"] for rule in RULES} == fired == described


def test_grafana_is_provisioned_with_what_the_panels_use():
    (source,) = yaml_of("deploy/grafana/provisioning/datasources/prometheus.yml")["datasources"]
    (provider,) = yaml_of("deploy/grafana/provisioning/dashboards/matchproof.yml")["providers"]
    assert {panel["datasource"]["uid"] for panel in PANELS} == {source["uid"]}
    assert f"./deploy/grafana/dashboards:{provider['options']['path']}:ro" in text_of("compose.yaml")
