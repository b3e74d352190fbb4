"""Turns tables into an instance, without solving it."""

from service.formats.json.encodings import unzip
from service.formats.json.writing import dumps
from service.formats.query import choice_in
from service.formats.tables.importing import imported, preview_of, tables_of, take_files
from service.formats.tables.layouts import layout_in
from service.instances.building import read_instance
from service.runtime.work import Work


def import_tables(work: Work) -> bytes:
    unzip(work)
    files = take_files(work)
    if choice_in(work.query, "preview", ("true", "false")) == "true":
        tables = tables_of(files, layout_in(work.query.get("layout"), work.budget), work.budget)
        return dumps({"sheets": list(map(preview_of, tables))})
    received, layout, tables = imported(files, work.query, work.budget)
    instance = dumps(received.document)
    work.budget.reserve_answer(len(instance))
    warnings = [*received.warnings, *read_instance(received.document, work).warnings]
    work.record.lap("parse")
    rest = {
        "layout": layout,
        "reading": received.reading,
        "warnings": warnings,
        "sheets": list(map(preview_of, tables)),
    }
    return b'{"instance":%b,%b' % (instance, dumps(rest)[1:])
