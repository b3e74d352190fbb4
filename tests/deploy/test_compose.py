import json
import re

import pytest

from service.runtime.errors import ApiError
from tests.deploy.support import DEFAULTS, LONGEST_REQUEST_SECONDS, ROOT, nginx_directive, seconds, text_of, yaml_of

SERVICES = yaml_of("compose.yaml")["services"]


@pytest.mark.parametrize("name", SERVICES)
def test_a_service_is_confined_and_listens_on_loopback_by_default(name):
    service = SERVICES[name]
    assert service["read_only"]
    assert service["cap_drop"] == ["ALL"]
    for port in service.get("ports", []):
        assert re.sub(r"\$\{\w+:-(.*?)\}", r"\1", port).startswith("127.0.0.1:")


def test_every_mounted_file_exists():
    volumes = [volume for service in SERVICES.values() for volume in service.get("volumes", [])]
    assert all((ROOT / volume.partition(":")[0]).exists() for volume in volumes if volume.startswith("."))


def test_the_proxy_and_prometheus_look_where_the_replicas_listen():
    (job,) = yaml_of("deploy/prometheus/prometheus.yml")["scrape_configs"]
    (discovery,) = job["dns_sd_configs"]
    assert "build" in SERVICES["matchproof"]
    assert (discovery["names"], discovery["port"]) == (["matchproof"], DEFAULTS.port)
    assert nginx_directive("set") == f"$replicas matchproof:{DEFAULTS.port}"
    assert f"MATCHPROOF_PORT={DEFAULTS.port}" in text_of("Dockerfile")
    assert SERVICES["proxy"]["ports"][0].endswith(":" + nginx_directive("listen"))


def test_the_proxy_has_the_limits_of_the_service():
    assert nginx_directive("client_max_body_size") == f"{DEFAULTS.max_body_bytes >> 20}m"
    assert f'"limit":{DEFAULTS.max_body_bytes},' in text_of("deploy/nginx/nginx.conf")
    for name in ("client_body_timeout", "send_timeout", "proxy_send_timeout"):
        assert seconds(nginx_directive(name)) == DEFAULTS.stall_timeout
    assert 0 < seconds(nginx_directive("proxy_read_timeout")) - DEFAULTS.max_time_limit <= 30


@pytest.mark.parametrize("name", ["matchproof", "proxy"])
def test_stopping_waits_for_the_longest_request(name):
    assert seconds(SERVICES[name]["stop_grace_period"]) > LONGEST_REQUEST_SECONDS


def test_the_proxy_refuses_in_the_format_of_the_service():
    refusals = re.findall(r"return (\d+) '(.*)';", text_of("deploy/nginx/nginx.conf"))
    assert refusals
    for status, body in refusals:
        problem = json.loads(body)
        expected = ApiError(int(status), problem["code"], problem["detail"]).document()
        del expected["title"]  # its wording depends on the version of Python
        assert problem.items() >= expected.items()


def test_the_image_is_given_all_that_it_copies():
    copied = re.findall(r"^COPY (?!--from)(.*) \S+$", text_of("Dockerfile"), re.MULTILINE)
    admitted = re.findall(r"^!(.*)", text_of(".dockerignore"), re.MULTILINE)
    assert sorted(" ".join(copied).split()) == sorted(admitted)
    assert all((ROOT / path).exists() for path in admitted)
