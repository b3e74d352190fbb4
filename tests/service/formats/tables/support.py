"""Sheets in each format, and the operations that take them."""

import io
import zipfile
from xml.sax.saxutils import escape

import pytest
import xlsxwriter

from service.operations.catalogue import OPERATIONS
from service.runtime.errors import ApiError
from service.runtime.settings import Settings
from service.runtime.work import File, Work
from tests.service.support import DEFAULTS, loads

GRID = "Name,weld,pack,sort\nAna,4.5,7,\nBjörn,3,9,1.25\nCy,,2,6\n"
CHOICES = "Student,1st choice,2nd choice\nAna,Robots,Bees\nBjörn,Robots,Maps\nCy,Bees,Robots\n"
PAIRS = "Worker,Task,Cost\nAna,weld,4.5\nAna,pack,7\nBjörn,weld,3\nCy,pack,2\n"
LISTS = 'Name,Courses\nAna,"Logic, Algebra"\nBjörn,"Logic, Lab"\nCy,Lab\n'
SAMPLES = {"grid": GRID, "choices": CHOICES, "pairs": PAIRS, "lists": LISTS}


def run(route, *contents, settings=None, **query):
    """One content is the body, and several are files."""
    contents = [each.encode() if isinstance(each, str) else each for each in contents]
    with Work(Settings(**settings) if settings else DEFAULTS) as work:
        if len(contents) == 1:
            work.body = bytearray(contents[0])
        else:
            work.files = [File(f"{number}.csv", content) for number, content in enumerate(contents, 1)]
        work.query = query
        return OPERATIONS[route].run(work)


def imported(*contents, **query):
    """Also checks that the layout which comes back gives the same instance."""
    answer = loads(run("import", *contents, **query))
    assert loads(run("import", *contents, **query | {"layout": answer["layout"]}))["instance"] == answer["instance"]
    return answer


def refused(*contents, route="import", **query):
    with pytest.raises(ApiError) as caught:
        run(route, *contents, **query)
    return caught.value.document()


def pairs_of(instance):
    """Each allowed pair's cost or rank, or True, whatever form the instance has."""
    workers, tasks = ([member["id"] for member in instance[side]] for side in ("workers", "tasks"))
    found = {(worker, task): (*cost, True)[0] for worker, task, *cost in instance.get("edges", [])}
    for worker, row in zip(workers, instance.get("costs", []), strict=False):
        found |= {(worker, task): cost for task, cost in zip(tasks, row, strict=True) if cost is not None}
    for worker in instance["workers"]:
        found |= {(worker["id"], task): True for task in worker.get("can_do", [])}
        for rank, tie in enumerate(worker.get("preferences", []), 1):
            found |= {(worker["id"], task): rank for task in (tie if isinstance(tie, list) else [tie])}
    return found


def read(*contents, **query):
    """The pairs as text: "Ana:weld=4 Bo:pack"."""
    pairs = pairs_of(imported(*contents, **query)["instance"])
    return " ".join(f"{w}:{t}" + f"={value}" * (value is not True) for (w, t), value in sorted(pairs.items()))


def xlsx(edit=None, **sheets):
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
        if edit:
            edit(book, book.worksheets()[0])
    return stream.getvalue()


def ods(rows, more=""):
    def cell(value):
        kind = f'office:value-type="float" office:value="{value}"' if isinstance(value, int | float) else ""
        return f"<table:table-cell {kind}><text:p>{escape(str(value))}</text:p></table:table-cell>"

    table = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)
    return zipped(
        {"content.xml": f'<office:body><table:table table:name="One">{table}{more}</table:table></office:body>'}
    )


def zipped(parts):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in parts.items():
            archive.writestr(name, text)
    return stream.getvalue()
