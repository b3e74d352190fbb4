"""A report as one CSV table: the plan's rows, then those who are left out, then any warnings."""

import csv
import io

from service.formats.json.writing import text
from service.formats.tables.writing.report import Entry, Report
from service.runtime.budget import Budget

_FORMULA_STARTS = ("=", "+", "-", "@", "\uff1d", "\uff0b", "\uff0d", "\uff20")  # and their full-width forms


def csv_of(report: Report, budget: Budget) -> bytes:
    """With a byte-order mark, without which Excel garbles accents."""
    width, stream = len(report.plan.headings), io.StringIO()

    def line(cells: list[Entry], result: str, note: Entry) -> list[str]:
        budget.stop.check()
        return [*map(_field_of, cells), *[""] * (width - len(cells)), result, _field_of(note), report.status]

    writer = csv.writer(stream)
    writer.writerow([*map(_field_of, report.plan.headings), "Result", "Note", "Status"])
    writer.writerows(line(row, "assigned", None) for row in report.plan.rows)
    writer.writerows(line(row[:-1], "left out", row[-1]) for row in report.left_out.rows)
    if report.status != "optimal" or not (report.plan.rows or report.left_out.rows):
        writer.writerow(line([], "status", report.headline))
    writer.writerows(line([], "warning", warning) for warning in report.warnings)
    budget.reserve_answer(stream.tell())
    return stream.getvalue().encode("utf-8-sig", "replace")


def _field_of(entry: Entry) -> str:
    """An apostrophe keeps a spreadsheet from running a name as a formula, also where it splits cells at semicolons."""
    if not isinstance(entry, str):
        return "" if entry is None else text(entry)
    if entry.lstrip().startswith(_FORMULA_STARTS) or entry.startswith(("\t", "\r")):
        entry = f"'{entry}"
    for start in _FORMULA_STARTS if ";" in entry else ():
        entry = entry.replace(f";{start}", f";'{start}")
    return entry
