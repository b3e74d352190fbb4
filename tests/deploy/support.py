"""Reads the deployment's files."""

import re
from pathlib import Path

import yaml

from service.runtime.settings import Settings

ROOT = Path(__file__).parent.parent.parent
DEFAULTS = Settings.model_construct()
LONGEST_REQUEST_SECONDS = DEFAULTS.max_time_limit + 2 * DEFAULTS.transfer_timeout


def text_of(path):
    return (ROOT / path).read_text(encoding="utf-8")


def yaml_of(path):
    return yaml.safe_load(text_of(path))


def nginx_directive(name):
    (value,) = re.findall(rf"^\s*{name} ([^;]*);", text_of("deploy/nginx/nginx.conf"), re.MULTILINE)
    return value


def seconds(duration):
    return int(duration.removesuffix("s"))
