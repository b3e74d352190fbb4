"""However a table is saved, it gives the instance that the clean file gives."""

import csv
import gzip
import io
import re
import zipfile

import pytest

from tests.service.formats.tables.support import GRID, SAMPLES, imported, ods, read, refused, xlsx, zipped


def text(rows, delimiter=",", end="\n"):
    stream = io.StringIO()
    csv.writer(stream, delimiter=delimiter, lineterminator=end).writerows(rows)
    return stream.getvalue()


def typed(rows):
    return [[float(cell) if re.fullmatch(r"[\d.]+", cell) else cell for cell in row] for row in rows]


def with_decimal_commas(rows):
    return [[cell.replace(".", ",") for cell in row] for row in rows]


def with_a_stray_cell(rows):
    with zipfile.ZipFile(io.BytesIO(xlsx(Data=typed(rows)))) as archive:
        stray = b'<row r="1048576"><c r="XFD1048576"><v>1</v></c></row></sheetData>'
        return zipped({name: archive.read(name).replace(b"</sheetData>", stray) for name in archive.namelist()})


WAYS = {
    "german": lambda rows: text(with_decimal_commas(rows), ";", "\r\n").encode("cp1252"),
    "quoted decimal commas": lambda rows: text(with_decimal_commas(rows)),
    "utf-16": lambda rows: text(rows, "\t", "\r\n").encode("utf-16"),
    "utf-16 without a mark": lambda rows: text(rows, "\t").encode("utf-16-be"),
    "bom": lambda rows: text(rows).encode("utf-8-sig"),
    "sep": lambda rows: "sep=;\n" + text(rows, ";"),
    "old mac": lambda rows: text(rows, end="\r").encode("mac-roman"),
    "gzip": lambda rows: gzip.compress(text(rows).encode()),
    "title": lambda rows: text([["Spring term, draft 2"], [], *rows]),
    "padded title": lambda rows: text([["Course preferences"] + [""] * (len(rows[0]) - 1), *rows]),
    "details above": lambda rows: text([["Exported by", "Dana"], ["Date", "2027-01-04"], [], *rows]),
    "blank rows": lambda rows: text([[], rows[0], [""] * 3, *rows[1:3], [], *rows[3:], [], []]),
    "indented": lambda rows: text([["", *row] for row in rows]),
    "spaces": lambda rows: text([[f"\u00a0{cell} " for cell in row] for row in rows]),
    "totals": lambda rows: text([*rows, ["Total", *["9"] * (len(rows[0]) - 1)]]),
    "footnote": lambda rows: text([*rows, [], ["Source: the registrar"]]),
    "units": lambda rows: text([rows[0], ["(text)"] * len(rows[0]), *rows[1:]]),
    "pasted from a chat": lambda rows: f"```csv\n{text(rows)}```\n",
    "markdown": lambda rows: "".join(
        f"| {' | '.join(row)} |\n" for row in [rows[0], ["---"] * len(rows[0]), *rows[1:]]
    ),
    "headings again": lambda rows: text([*rows[:2], rows[0], *rows[2:]]),
    "xlsx": lambda rows: xlsx(Data=typed(rows)),
    "xlsx with notes": lambda rows: xlsx(Notes=[["Read me"], ["Made for the spring term"]], Data=typed(rows)),
    "stray cell": with_a_stray_cell,
    "ods": lambda rows: ods(typed(rows), '<table:table-row table:number-rows-repeated="1000000"/>'),
}


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("shape", SAMPLES)
def test_the_instance_is_that_of_the_clean_file(shape, way):
    query = {"values": "costs"} if shape == "grid" else {}
    saved = WAYS[way](list(csv.reader(io.StringIO(SAMPLES[shape]))))
    assert imported(saved, **query)["instance"] == imported(SAMPLES[shape], **query)["instance"]


def test_merged_headings_are_joined_only_where_the_last_row_repeats():
    def merge(_, sheet):
        sheet.merge_range("A1:A2", "Name")
        sheet.merge_range("B1:C1", "Mon")
        sheet.merge_range("D1:E1", "Tue")

    rows = [["Ana", "x", "", "", "x"], ["Bo", "", "x"]]
    assert read(xlsx(merge, Data=[[], ["", "AM", "PM", "AM", "PM"], *rows])) == "Ana:Mon AM Ana:Tue PM Bo:Mon PM"
    assert read(xlsx(merge, Data=[[], ["", "a", "b", "c", "d"], *rows])) == "Ana:a Ana:d Bo:b"
    assert read("Name,Mon,,Tue,\n,AM,PM,AM,PM\nAna,x,,,x\nBo,,x,,\n") == "Ana:Mon AM Ana:Tue PM Bo:Mon PM"


def test_ids_stay_as_typed():
    assert read("Worker,Task\n007,1E5\n7,MAR1\n1.10,1e5x\nNA,true\n") == "007:1E5 1.10:1e5x 7:MAR1 NA:true"

    def pad(book, sheet):
        sheet.write("A2", 7, book.add_format({"num_format": "000"}))

    assert read(xlsx(pad, Data=[["Worker", "Task"], ["", 12.0], [8, "1E5"]])) == "007:12 8:1E5"


@pytest.mark.parametrize(
    ("cell", "cost"),
    [("1 234,5", "1234.5"), ("$1,234.50", "1234.5"), ("(3)", "-3"), ("\u22122", "-2"), ("50%", "0.5"), ("1e3", "1000")],
)
def test_numbers_as_people_write_them(cell, cost):
    assert read(f'cost,a,b\nAna,"{cell}",\n') == f"Ana:a={cost}"


def test_other_cells_decide_what_a_comma_means_and_else_the_user_does():
    assert read("cost;a;b\nAna;1,234;2,5\n") == "Ana:a=1.234 Ana:b=2.5"
    assert read("cost;a;b\nAna;1,234;2.5\n") == "Ana:a=1234 Ana:b=2.5"
    problem = refused(table := "cost;a;b\nAna;1,234;2\n")
    assert [read(table, layout=each["layout"]).split()[0] for each in problem["readings"]] == [
        "Ana:a=1234",
        "Ana:a=1.234",
    ]


def test_a_bad_cell_is_named_by_file_sheet_and_address():
    def divide(_, sheet):
        sheet.write_formula("C3", "=1/0", None, "#DIV/0!")

    book = xlsx(divide, Costs=[["cost", "a", "b"], ["Ana", 1, 2], ["Bo", 3]])
    problem = refused(book, "Task,Capacity\na,1\nb,1\n")
    assert problem["cell"] == {"file": "1.csv", "sheet": "Costs", "address": "C3", "text": "#DIV/0!"}
    assert 'cell C3 holds "9?"' in refused(GRID.replace("9", "9?"), values="costs")["detail"]
    assert "cell E3" in refused(GRID.replace("1.25", "1,25"), values="costs")["detail"]


def test_a_workbook_that_unpacks_past_the_limit_is_refused():
    row = '<table:table-row table:number-rows-repeated="999999"><table:table-cell table:number-columns-repeated="999">'
    for bomb in (
        zipped({"content.xml": " " * 200_000}),
        ods([], f"{row}<text:p>1</text:p></table:table-cell></table:table-row>"),
    ):
        assert refused(bomb, settings={"max_table_bytes": 100_000})["setting"] == "MATCHPROOF_MAX_TABLE_BYTES"


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (xlsx(Data=[["a"]])[:900], "damaged"),
        (zipped({"content.xml": '<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>'}), "damaged"),
        (zipped({"word/document.xml": ""}), "no XLSX or ODS"),
        (b"\xd0\xcf\x11\xe0" + bytes(50), "old XLS"),
        ('Name,Task\nAna,"weld\nBo,pack\n', "never closed"),
        ('{"costs": [[1]]}', "JSON"),
        ("Name,Task\n", "no rows"),
        ("", "nothing in"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_a_file_that_cannot_be_read_says_why(content, cause):
    assert cause in refused(content)["detail"]
