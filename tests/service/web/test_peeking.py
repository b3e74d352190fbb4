import gzip
import json

import pytest

from service.web.peeking import time_limit_in

ROWS = [[1] * 300] * 300
ITEMS = [{"costs": [[1]], "time_limit": 9}]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
@pytest.mark.parametrize(
    ("document", "is_batch", "expected"),
    [
        ({"time_limit": 0.5, "costs": ROWS}, False, 0.5),
        ({"costs": ROWS, "time_limit": "0.5"}, False, 0.5),
        ({"costs": ROWS}, False, None),
        ({"time_limit": 0.5, "instances": ITEMS}, True, 0.5),
        ({"instances": ITEMS, "time_limit": 0.5}, True, 0.5),
        ({"instances": ITEMS}, True, None),
    ],
)
def test_a_limit_is_found_at_either_end(document, is_batch, expected, encoding):
    assert time_limit_in(bytearray(json.dumps(document).encode(encoding)), is_batch) == expected


def test_gzip_is_opened_at_its_start():
    zipped = bytearray(gzip.compress(json.dumps({"time_limit": 2, "costs": ROWS}).encode()))
    assert time_limit_in(zipped, False) == 2
    assert time_limit_in(zipped[:2] + b"broken", False) is None
