"""The layout that says how tables are read, and what /v1/import answers."""

from typing import Annotated, Any, Literal, Required

from pydantic import Field, PlainValidator, with_config
from typing_extensions import TypedDict

from service.schemas.fields import about
from service.schemas.requests import AnyInstance
from service.schemas.validation import CLOSED
from service.schemas.values import Id, described, read_number

Shape = Literal["grid", "choices", "pairs", "lists", "hours", "workers", "tasks", "ignore"]
Values = Literal["costs", "scores", "ranks", "availability"]
WorkerField = Literal[
    "min", "max", "min_hours", "max_hours", "min_rest", "min_if_used", "use_cost", "priority", "cost_factor", "seats",
    "tags", "unavailable", "conflicts",
]  # fmt: skip
TaskField = Literal[
    "min", "max", "needs", "sections", "required", "hours", "min_if_used", "use_cost", "priority", "slot", "times",
    "days", "start", "end", "tags", "requires", "conflicts",
]  # fmt: skip

_RANGE = r"^\$[A-Z]{1,3}:\$[A-Z]{1,3}$"


def _one_or_more(kinds: tuple[type, ...], what: str, documented_as: Any) -> PlainValidator:
    def read(value: object) -> object:
        for each in value if isinstance(value, list) else [value]:
            if type(each) not in kinds:
                raise ValueError(f"Expected {what}, or a list of those, not {described(each)}.")
        return value

    return PlainValidator(read, json_schema_input_type=documented_as)


def _read_mark(value: object) -> object:
    if isinstance(value, list) and all(isinstance(part, str) for part in value):
        return value
    return value if value is None or isinstance(value, bool) else read_number(value)


Columns = Annotated[Any, _one_or_more((str,), "a heading or a column's letters in quotes", str | list[str])]
Places = Annotated[Any, _one_or_more((str, int), "a text or a whole number", str | int | list[str | int])]
Header = Annotated[Any, _one_or_more((int,), "a row's number", int | list[int])]
Mark = Annotated[Any, PlainValidator(_read_mark, json_schema_input_type=float | bool | list[str] | None)]


@with_config(CLOSED)
class TableLayout(TypedDict, total=False):
    """How one table is read. What is left out is guessed. A column is a heading, `$C`, or a range such as `$C:$H`."""

    file: Annotated[Id, about("The file's name, or its number from 1.")]
    sheet: Annotated[Id, about("The sheet's name, or its number from 1.")]
    encoding: Annotated[str, about("Of a text file, such as `windows-1250`.")]
    delimiter: Annotated[str, Field(pattern=r'^[^"\r\n]$', description="Of a text file: one character.")]
    shape: Annotated[Shape, about("A layout of pairs, a grid of their hours, a list of members, or nothing.")]
    header: Annotated[Header, about("The row of headings, or its first and last row. 0 is none.")]
    last_row: Annotated[int, about("Where the table ends, if more follows on the sheet.")]
    within: Annotated[str, Field(pattern=_RANGE, description="Its columns, such as `$E:$F`, beside another table.")]
    skip_rows: Annotated[Places, about("Rows that are not data: numbers, or ranges such as `40:45`.")]
    keep_rows: Annotated[Places, about("Rows that are data, although they look like totals or notes.")]
    where: Annotated[dict[str, Places], about("Only the rows that have one of these texts in each of these columns.")]
    worker: Annotated[Columns, about("The columns that name a row's worker. `[]` names it by the row's number.")]
    task: Annotated[Columns, about("The columns that name a row's task.")]
    columns: Annotated[Columns, about("A grid's cells, the choices from the best, the lists, or a pair's value.")]
    worker_fields: Annotated[dict[WorkerField, Places], about("Each field's column; in a grid, maybe its row.")]
    task_fields: Annotated[dict[TaskField, Places], about("Each field's column; in a grid, maybe its row.")]
    show: Annotated[Columns, about("Columns to repeat beside the names in a CSV or XLSX answer.")]
    marks: Annotated[dict[str, Mark], about("What a cell's text means: a number, true, null, or parts of the task.")]
    marked: Annotated[Literal["allowed", "forbidden"], about("What the pairs are that it ticks or lists.")]
    decimal: Annotated[Literal[".", ","], about("The decimal sign of numbers that are written as text.")]
    dates: Annotated[Literal["day-first", "month-first"], about("How 01/02/2027 is read.")]
    separator: Annotated[str, Field(min_length=1, max_length=5, description="Between the items of a list.")]
    first_words: Annotated[int, Field(ge=0, description="Cuts each name in `columns` to so many words. 0 keeps all.")]
    fill_down: Annotated[bool, about("An empty name repeats the one above it.")]
    repeats: Annotated[Literal["first", "last", "add", "sections"], about("What holds for rows with one name.")]


class Layout(TableLayout, total=False):
    """How a request's tables are read. The keys of a single table may stand here, in place of `tables`."""

    tables: Annotated[list[TableLayout], Field(max_length=100, description="Sheets that none names are guessed.")]
    values: Annotated[Values, about("What the numbers mean. The query's `values` wins.")]
    unlisted: Annotated[Literal["skip", "add"], about("For names that the list of workers or tasks lacks.")]
    kind: Annotated[Literal["worker-task", "professor-course", "pairing"], about("The instance's vocabulary.")]
    instance: Annotated[dict[str, Any], about("Further fields of the instance, such as `task_defaults`.")]


@with_config(CLOSED)
class PreviewRow(TypedDict):
    """The start of a row that is not empty."""

    row: int
    cells: Annotated[list[str], about("From column A.")]


@with_config(CLOSED)
class Preview(TypedDict):
    """The top left corner of a sheet, for a page to show."""

    file: str
    sheet: Annotated[str, about("Empty in a text file.")]
    rows: Annotated[int, about("How many are not empty.")]
    header: Annotated[list[int], about("The rows that look like its header.")]
    headings: Annotated[dict[str, str], about("By the column's letters.")]
    start: list[PreviewRow]


@with_config(CLOSED)
class Imported(TypedDict, total=False):
    """Tables as an instance. With `preview=true` there are only `sheets`."""

    instance: AnyInstance
    layout: Annotated[Layout, about("The one that was used, guesses included. It gives the same instance again.")]
    reading: Annotated[list[str], about("Sentences that say how each file was read.")]
    warnings: Annotated[list[str], about("What was left out, joined or doubtful.")]
    sheets: Required[list[Preview]]
