"""Whatever is done to a table or its layout, the end is an instance or a 4xx."""

import io
import os
import random
import zipfile
from collections import Counter

import orjson
import pytest

from service.runtime.errors import ApiError
from tests.service.formats.tables.support import SAMPLES, ods, run, xlsx, zipped
from tests.service.formats.tables.test_guessing import AMBIGUOUS, PLAIN
from tests.service.formats.tables.test_traps import ASKED, BANS

ROUNDS = int(os.environ.get("FUZZ_ROUNDS", "250"))
TEXTS = [table for table, _ in (*PLAIN.values(), *AMBIGUOUS.values()) if isinstance(table, str)] + [*SAMPLES.values()]
TEXTS += [table for files in (*BANS.values(), *ASKED.values()) for table in files if isinstance(table, str)]
LISTINGS = [
    "Task,Capacity,Hours,Times,Required\na,2,3,Mon 9-10,yes\nb,1,1:30,TTh 1-2,\nweld,1,1,,no\n",
    "Name,Min,Max hours,Unavailable,Tags\nAna,1,4,Fri,x\nBo,0,2,Mon 9-12,y\n",
    "Course,Sections,Start,End,Slot\na,2,1,2,s\nb,1,2,3,s\n",
]
HEADINGS = "Name|Task|Worker|Choice 1|Max|Capacity|Total|Hours|Time|ID|Email|Cost|Preferences|Q [a]|Q [b]|Start|End"
HEADINGS += "|Conflicts|Unavailable|Backup|Rank|Load"
CELLS = '||||x|yes|no|1st|0|1|-1|2.5|1,234|1e999|#N/A|=1|a|b|Ana|a;b|[]|()|Mon 9-10|1/2/2027|²|٣|\0|"|\n|\r|\t|;|,'
WORDS = [*HEADINGS.split("|"), *CELLS.split("|"), "9" * 5000]
PLACES = ["$A", "$B", "$B:$C", "$A:$ZZ", [], ["$C", "$A"], "Name", "", "B"]
OPTIONS = {
    "shape": ["grid", "choices", "pairs", "lists", "hours", "workers", "tasks", "ignore"],
    **dict.fromkeys(("worker", "task", "columns", "show"), PLACES),
    "header": [0, 1, 2, [1, 2], [2, 1], -1, []],
    "last_row": [0, 2],
    "skip_rows": [2, "1:9", "x"],
    "where": [{"$B": "a"}],
    "worker_fields": [{"max": "$B"}, {"max": 2}, {"unavailable": "$C"}, {"min": ["$B", "$C"]}, {"max": [2, "$B"]}],
    "task_fields": [{"max": 3}, {"hours": "$C"}, {"times": "$B"}, {"start": "$B"}, {"needs": -1}, {"conflicts": "$B"}],
    "marks": [{"": True}, {"x": 2}, {"x": ["p", "q"]}, {"": None}, {"a": []}, {"": 0}, {"yes": False}],
    "repeats": ["first", "last", "add", "sections"],
    "marked": ["allowed", "forbidden"],
    "within": ["$A:$B", "$B:$A", "$C:$ZZZ"],
    "unlisted": ["skip", "add"],
    "kind": ["pairing", "professor-course"],
    "separator": [" ", "("],
    "decimal": [","],
    "first_words": [1],
    "fill_down": [True],
    "delimiter": [";", " ", "\0"],
    "encoding": ["utf-16", "hex"],
}


def edited(rng, table):
    rows = [line.split(",") for line in table.splitlines()]
    for _ in range(rng.randrange(4)):
        row, column, edit = rng.choice(rows), rng.randrange(5), rng.randrange(7)
        if edit < 3:
            row[column : column + (edit > 0)] = [rng.choice(WORDS)]
        elif edit == 3:
            rows.insert(rng.randrange(len(rows) + 1), rng.choice([[], list(row), rng.choices(WORDS, k=column)]))
        else:
            for each in rows if edit > 4 else [row]:
                each[column : column + (edit < 6)] = [rng.choice(WORDS)] * (edit == 6)
    return rows


def damaged(rng, content):
    at = rng.randrange(len(content))
    return content[:at] + rng.choice([b"", b"9999999", b"-", rng.randbytes(1)]) + content[at + rng.choice([0, 1, 9]) :]


def text_files(rng):
    tables = [rng.choice(TEXTS), *rng.choices(LISTINGS + TEXTS[:3], k=rng.choice([0, 0, 1, 2]))]
    return ["\n".join(map(",".join, edited(rng, table))) for table in tables]


ROWS = [["cost", "a", "b"], ["Ana", 1, 2.5], ["Bo", 3, 4]]
BOOKS = [xlsx(lambda _, sheet: sheet.merge_range("D1:E2", "x"), Data=ROWS), ods(ROWS)]


def workbooks(rng):
    if rng.random() < 0.3:
        return [damaged(rng, rng.choice(BOOKS))]
    with zipfile.ZipFile(io.BytesIO(rng.choice(BOOKS))) as archive:
        parts = {name: archive.read(name) for name in archive.namelist() if "theme" not in name and "doc" not in name}
    name = rng.choice(list(parts))
    return [zipped(parts | {name: damaged(rng, parts[name])})]


def forms(rng):
    part = b'--b\r\nContent-Disposition: form-data; name="file"; filename="a.csv"\r\n\r\n'
    return [damaged(rng, part + rng.choice(TEXTS).encode() + b"\r\n--b--\r\n")]


@pytest.mark.parametrize("files_of", [text_files, workbooks, forms])
def test_the_end_is_an_instance_or_a_4xx(files_of):
    ends = Counter()
    for seed in range(ROUNDS * (4 if files_of is text_files else 1)):
        rng = random.Random(seed)
        keys = rng.sample(list(OPTIONS), rng.choice([0, 0, 1, 2, 3]))
        files, layout = files_of(rng), {key: rng.choice(OPTIONS[key]) for key in keys}
        try:
            answer = run("import", *files, layout=layout, values=rng.choice(["", "costs", "ranks", "availability"]))
            ends["instance" in orjson.loads(answer)] += 1
        except ApiError as error:
            assert 400 <= error.status < 500
            assert len(orjson.dumps(error.document())) < 8192
            ends[False] += 1
        except Exception as error:
            error.add_note(f"seed {seed}: {files!r:.600} {layout}")
            raise
    assert min(ends[True], ends[False]) > ends.total() // 20
