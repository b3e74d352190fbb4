"""A report as an XLSX workbook that is fit to mail and to print. No cell is ever a formula or a link."""

import io
from datetime import datetime
from decimal import Decimal
from typing import Any

from service.formats.json.writing import text
from service.formats.tables.writing.report import Entry, Page, Report
from service.runtime.budget import Budget
from service.runtime.errors import ApiError, shortened

_MOST_ROWS, _LONGEST_TEXT, _DIGITS = 1 << 20, 32_767, 15  # Excel's limits
_WIDEST, _NOTES_WIDTH, _LINE_HEIGHT = 60, 90, 15
_BYTES_PER_CELL = 600
_CREATED = datetime(2000, 1, 1)  # a real date would make the same request give other bytes
_STYLES: dict[str, dict[str, Any]] = {
    "heading": {"bold": True, "font_color": "#FFFFFF", "bg_color": "#27476E", "text_wrap": True, "valign": "vcenter"},
    "text": {"num_format": "@", "valign": "top", "text_wrap": True},
    "number": {"valign": "top"},
    "label": {"bold": True, "valign": "top"},
    "value": {"align": "left", "valign": "top", "text_wrap": True},
}


def workbook_of(report: Report, budget: Budget) -> bytes:
    import xlsxwriter

    pages = [] if report.status == "infeasible" else [report.plan, report.left_out, *report.loads]
    if any(len(page.rows) >= _MOST_ROWS for page in pages):
        raise ApiError(422, "invalid_query", f"A sheet holds {_MOST_ROWS:,} rows, and this needs more. Ask for csv.")
    budget.reserve(_BYTES_PER_CELL * sum(len(page.rows) * len(page.headings) for page in pages))
    stream = io.BytesIO()
    book = xlsxwriter.Workbook(stream, {"in_memory": True})
    book.set_properties({"title": "Assignments", "created": _CREATED})
    styles = {name: book.add_format(style) for name, style in _STYLES.items()}
    for page in pages:
        _write_page(book.add_worksheet(page.name), page, styles, budget)
    _write_summary(book.add_worksheet("Summary"), report, styles)
    book.close()
    budget.reserve_answer(stream.tell())
    return stream.getvalue()


def _write_page(sheet: Any, page: Page, styles: dict[str, Any], budget: Budget) -> None:
    widths = [len(heading) + 3 for heading in page.headings]  # with room for the filter's button
    for column, heading in enumerate(page.headings):
        _write(sheet, 0, column, heading, styles["heading"], styles["heading"])
    for row, entries in enumerate(page.rows, 1):
        budget.stop.check()
        for column, entry in enumerate(entries):
            if entry is not None:
                _write(sheet, row, column, entry, styles["text"], styles["number"])
                widths[column] = max(widths[column], len(str(entry)))
    for column, width in enumerate(widths):
        sheet.set_column(column, column, min(width, _WIDEST) + 2)
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, len(page.rows), len(widths) - 1)
    sheet.ignore_errors({"number_stored_as_text": f"A1:XFD{_MOST_ROWS}"})
    sheet.repeat_rows(0)
    sheet.fit_to_pages(1, 0)
    if sum(widths) > _NOTES_WIDTH:
        sheet.set_landscape()


def _write_summary(sheet: Any, report: Report, styles: dict[str, Any]) -> None:
    lines: list[tuple[str, Entry]] = [("Status", report.status), ("", report.headline), *report.totals]
    for label, sentences in (("Warnings", report.warnings), ("How it was read", report.reading)):
        lines += [(label * (at == 0), sentence) for at, sentence in enumerate(sentences)]
    for row, (label, entry) in enumerate(lines):
        sheet.write_string(row, 0, label, styles["label"])
        _write(sheet, row, 1, entry, styles["value"], styles["value"])
        sheet.set_row(row, _LINE_HEIGHT * min(1 + len(str(entry)) // _NOTES_WIDTH, 20))
    sheet.set_column(0, 0, 24)
    sheet.set_column(1, 1, _NOTES_WIDTH)
    sheet.hide_gridlines(2)
    sheet.fit_to_pages(1, 0)


def _write(sheet: Any, row: int, column: int, entry: Entry, as_text: Any, as_number: Any) -> None:
    """A number that a spreadsheet would round is written as text."""
    if isinstance(entry, int | Decimal):
        written = text(entry)
        if len(written.lstrip("-0.").replace(".", "")) <= _DIGITS and "e" not in written:
            sheet.write_number(row, column, float(written), as_number)
            return
        entry = written
    entry = shortened(entry or "", _LONGEST_TEXT)
    if entry.startswith("<r>") and entry.endswith("</r>"):  # XlsxWriter would take it for markup of its own
        sheet.write_rich_string(row, column, entry[:1], entry[1:2], entry[2:], as_text)
    else:
        sheet.write_string(row, column, entry, as_text)
