"""Bodies as people send them."""

import codecs
import gzip
import json

import pytest

from tests.service.support import call, refusal

CLEAN = '{"workers": ["Müller", "李"], "costs": [[1.5, null], [3, 4]], "size": 2}'


def zipped(body):
    return gzip.compress(body, mtime=0)  # so that a test has the same name in every process


@pytest.mark.parametrize(
    "body",
    [
        codecs.BOM_UTF8 + CLEAN.encode(),
        *(CLEAN.encode(name) for name in ("utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-be")),
        codecs.BOM_UTF16_BE + CLEAN.encode("utf-16-be"),
        zipped(CLEAN.encode()),
        zipped(CLEAN.encode("utf-16")),
        zipped(CLEAN[:9].encode()) + zipped(CLEAN[9:].encode()),
        zipped(CLEAN.encode() + b" " * (3 << 20)),
        json.dumps(json.loads(CLEAN), indent=4).replace("\n", "\r\n").encode() + b"\r\n",
        '{"workers": ["Müller", "李"], "costs": [["1.5", null], [" 3 ", "4"]], "size": "2"}'.encode(),
        '{"workers": ["Müller", "李"], "costs": [[1.50, null], [3.0, 0.4e1]], "size": 2.0, "edges": null}'.encode(),
    ],
    ids=lambda body: body[:12].hex(),
)
def test_a_variant_gives_the_same_answer(body):
    assert call("solve", body) == call("solve", CLEAN.encode())


@pytest.mark.parametrize(
    ("body", "code", "words"),
    [
        (b"", "invalid_json", "it is empty"),
        ('{"edges": [["Müller", 1]]}'.encode("cp1252"), "invalid_encoding", "column 15: byte 0xFC is not UTF-8"),
        ('{\n"workers": ["Müller"]}'.encode("cp1252"), "invalid_encoding", "line 2, column 15"),
        (b'{"costs": [[1, 2],\n [3, 4],\n]}', "invalid_json", "trailing comma"),
        (b'{"costs": [[1, 2,]]}', "invalid_json", "trailing comma"),
        (b'{"costs": [[1, 2]], "size": 1,}', "invalid_json", "trailing comma"),
        (b'{"costs": [[1, NaN]]}', "invalid_json", "column 16: JSON has no NaN or Infinity. Write null"),
        (b'{"costs": [[-Infinity]]}', "invalid_json", "Write null"),
        (b'{"costs": [[inf]]}', "invalid_json", "Write null"),
        (b'{"costs": [[None]]}', "invalid_json", "small letters"),
        (b"{'workers': ['Noether']}", "invalid_json", "double quotes"),
        (b'{"costs": [[1]] // one\n}', "invalid_json", "no comments"),
        (b'{"costs": [[1]], "change_penalty": 1,5}', "invalid_json", "decimal comma"),
        (b'{"costs": [[1]]} {}', "invalid_json", "column 18: more follows"),
        (b'{"costs": [[1], [2', "invalid_json", "ends too soon"),
        (b'{"costs": [' + b"[1]," * 100_000, "invalid_json", "ends too soon"),
        (b'{"costs": [' + b"[1]," * 100_000 + b"[1]}", "invalid_json", "does not match"),
        (b'{"a": {"b": [' + b"[1],\n" * 100_000 + b"[1]],\n x}}", "invalid_json", "line 100002, column 2"),
        (b'{"edges": [["\\ud800", 1]]}', "invalid_json", "surrogate"),
        (zipped(CLEAN.encode())[:-9], "invalid_gzip", "cut short"),
        (b"\x1f\x8b not gzip at all", "invalid_gzip", "not valid gzip"),
        (CLEAN.encode("utf-16")[:-1], "invalid_encoding", "UTF-16"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_text_that_is_not_json_gets_its_place_and_cause(body, code, words):
    problem = refusal("solve", body)
    assert (problem["status"], problem["code"]) == (400, code)
    assert words in problem["detail"]


@pytest.mark.parametrize(
    ("body", "settings", "variable"),
    [
        (b"[" * 100_000, {}, "MAX_NESTING"),
        (b'{"costs": ' + b"[" * 40 + b"]" * 40 + b"}", {}, "MAX_NESTING"),
        (zipped(b" " * (8 << 20)), {"max_body_bytes": 1 << 20}, "MAX_BODY_BYTES"),
        ({"costs": [[1, 2], [3, 4]]}, {"max_pairs": 3}, "MAX_PAIRS"),
        ({"edges": [[0, 0], [1, 1]]}, {"max_pairs": 1}, "MAX_PAIRS"),
        ({"workers": [{"id": 0, "can_do": [1, 2]}]}, {"max_pairs": 1}, "MAX_PAIRS"),
        ({"costs": [[1, 2], [3, 4]]}, {"max_members": 3}, "MAX_MEMBERS"),
        ({"edges": [[at, 0] for at in range(9000)]}, {"max_members": 10}, "MAX_MEMBERS"),
        ({"previous": [[]] * 100_000}, {"max_memory_bytes": 5 << 20}, "MAX_MEMORY_BYTES"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_limit_names_its_setting(body, settings, variable):
    problem = refusal("solve", body, **settings)
    assert (problem["status"], problem["setting"]) == (413, f"MATCHPROOF_{variable}")
    assert problem["setting"] in problem["detail"]
