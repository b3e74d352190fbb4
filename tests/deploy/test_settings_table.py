import re

from pydantic import SecretStr

from service.runtime.portability import KERNELS_FOLDER
from service.runtime.settings import MIB, Settings
from tests.deploy.support import text_of


def as_documented(name, default):
    if isinstance(default, SecretStr):
        return default.get_secret_value()
    if name.endswith("_bytes") and default:
        return f"{default // MIB} MiB"
    return f"{default:,}" if name.startswith("max_") else str(default)


def test_the_manual_lists_every_setting_with_its_default():
    documented = dict(re.findall(r"^\| `(MATCHPROOF_\w+)` \| (.*?) ?\|", text_of("docs/operations.md"), re.MULTILINE))
    fields = Settings.model_fields.items()
    expected = {f"MATCHPROOF_{name.upper()}": as_documented(name, field.default) for name, field in fields}
    assert documented == expected | {"MATCHPROOF_CACHE_DIR": "`~/.cache/matchproof`", KERNELS_FOLDER: ""}
