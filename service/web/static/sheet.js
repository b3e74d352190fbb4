// One table as it was read: the top of its sheet, and the controls that correct the reading.

import { lettersOf, placesIn, rolesOf, spelt, withRole } from "./columns.js";
import { html, labelled, select } from "./dom.js";
import { counted, shortened } from "./phrases.js";

const LONGEST_CELL = 48;
const GUESS = ["", "Work it out"];
const SHAPES = [
  GUESS,
  ["choices", "Ranked choices, one to a column"],
  ["grid", "A grid of people and tasks"],
  ["pairs", "A person and a task in each row"],
  ["lists", "A list of tasks in one cell"],
  ["workers", "The people, with their limits"],
  ["tasks", "The tasks, with places or times"],
  ["ignore", "Nothing to read"],
];
const CELLS = { choices: "Choice", grid: "Grid cell", pairs: "The pair's value", lists: "List of tasks" };
const WORKER_FIELDS = {
  max: "most tasks",
  min: "fewest tasks",
  max_hours: "most hours",
  min_hours: "fewest hours",
  unavailable: "unavailable",
  min_rest: "rest in minutes",
  seats: "seats taken",
  tags: "tags",
  priority: "priority",
  cost_factor: "weight of wishes",
  min_if_used: "fewest, if any",
  use_cost: "cost of use",
};
const TASK_FIELDS = {
  max: "most people",
  min: "fewest people",
  needs: "people needed",
  sections: "sections",
  required: "required",
  hours: "hours or credits",
  times: "times",
  days: "days",
  start: "start",
  end: "end",
  slot: "slot",
  tags: "tags",
  requires: "tags required",
  priority: "priority",
  min_if_used: "fewest, if any",
  use_cost: "cost of use",
};
const CHOICES = [
  [
    "repeats",
    "If a name repeats",
    [
      ["first", "Keep the first row"],
      ["last", "Keep the last row"],
      ["add", "Add them up"],
    ],
  ],
  [
    "decimal",
    "Decimals",
    [
      [".", "1.5"],
      [",", "1,5"],
    ],
  ],
  [
    "dates",
    "01/02/2027 is",
    [
      ["day-first", "1 February"],
      ["month-first", "January 2"],
    ],
  ],
];

/** `change` gets the table's corrected layout. */
export function sheetView(table, preview, change) {
  const title = [preview.file, preview.sheet].filter(Boolean).join(", ");
  const set =
    (key, read = (text) => text) =>
    (text) =>
      change({ ...table, [key]: text === "" ? undefined : read(text) });
  const typed = (name, value, onChange, placeholder) =>
    html("input", { name, value, placeholder, size: 10, change: ({ target }) => onChange(target.value.trim()) });
  // What was guessed for the old shape or header would mislead the next guess.
  const afresh = (keys) => change({ file: table.file, sheet: table.sheet, ...keys });
  const reshape = (shape) => afresh({ shape: shape || undefined });
  const moveHeader = (text) => afresh({ shape: table.shape, header: text === "" ? undefined : rowsIn(text) });
  const choice = ([key, label, options]) =>
    labelled(label, select([GUESS, ...options], table[key], set(key), { name: key }));
  const cells = CELLS[table.shape];
  const controls = [
    labelled("It holds", select(SHAPES, table.shape ?? "", reshape, { name: "shape" })),
    labelled(
      "Header row",
      typed("header", [...new Set([table.header ?? []].flat())].join("-"), moveHeader, "0 for none"),
    ),
    cells && labelled(`${cells}: columns`, typed("columns", spelt(table.columns), set("columns", placesIn), "C:H")),
    labelled(
      "Rows to skip",
      typed(
        "skip",
        spelt(table.skip_rows),
        set("skip_rows", (text) => text.split(/\s*,\s*/)),
        "7, 40:45",
      ),
    ),
  ];
  return html(
    "section",
    { class: "sheet", "aria-label": title },
    html("h3", {}, title, " ", html("span", { class: "note" }, counted(preview.rows, "row"))),
    html("div", { class: "fields-row" }, controls, table.shape !== "ignore" && CHOICES.map(choice)),
    table.shape !== "ignore" && [gridView(table, preview, title, change), marksView(table, change)],
  );
}

function gridView(table, { start, header }, title, change) {
  const roles = rolesOf(table);
  const columns = Array.from({ length: Math.max(0, ...start.map(({ cells }) => cells.length)) }, (_, at) => at + 1);
  const [first, last = first] = [table.header ?? header].flat();
  const options = roleOptions(table.shape);
  const tone = (column) => roles.get(column)?.replace(/.*\..*/, "detail") ?? "unread";

  function heading(column) {
    const attributes = { name: `role ${column}`, "aria-label": `Column ${lettersOf(column)} is` };
    const control = select(
      options,
      roles.get(column) ?? "",
      (role) => change(withRole(table, column, role)),
      attributes,
    );
    return html("th", { scope: "col", class: tone(column) }, lettersOf(column), control);
  }

  function rowView({ row, cells }) {
    const cell = (column) => html("td", { class: tone(column) }, shortened(cells[column - 1] ?? "", LONGEST_CELL));
    const kind = row < first ? "preamble" : row <= last && "header";
    return html("tr", { class: kind }, html("th", { scope: "row" }, row), columns.map(cell));
  }

  const head = html("thead", {}, html("tr", {}, html("td"), columns.map(heading)));
  const grid = html("table", { "aria-label": `The top of ${title}` }, head, html("tbody", {}, start.map(rowView)));
  return html("div", { class: "grid" }, grid);
}

function roleOptions(shape) {
  const fields = (key, whose, names) =>
    Object.entries(names).map(([field, name]) => [`${key}.${field}`, `${whose}: ${name}`]);
  return [
    ["", "Not read"],
    ["worker", "Person's name"],
    ["task", "Task's name"],
    ["columns", CELLS[shape] ?? "Choice or cell"],
    ["show", "Copy to the plan"],
    ...fields("worker_fields", "Person", WORKER_FIELDS),
    ...fields("task_fields", "Task", TASK_FIELDS),
  ];
}

/** What the words in a table's cells stand for: a number, "yes" or "no". */
function marksView(table, change) {
  const words = new Map([
    [true, "yes"],
    [false, "no"],
    [null, "no"],
  ]);
  const meaningOf = (text) => (/^yes$/i.test(text) ? true : /^(no|)$/i.test(text) ? null : text);
  const set = (mark, text) => change({ ...table, marks: { ...table.marks, [mark]: meaningOf(text.trim()) } });
  const field = ([mark, meaning]) => {
    const attributes = {
      name: `mark ${mark}`,
      size: 6,
      value: words.get(meaning) ?? meaning,
      placeholder: "yes, no, 2",
    };
    return labelled(
      `“${shortened(mark, LONGEST_CELL)}” means`,
      html("input", { ...attributes, change: ({ target }) => set(mark, target.value) }),
    );
  };
  const marks = Object.entries(table.marks ?? {}).filter(([, meaning]) => !Array.isArray(meaning));
  return marks.length > 0 && html("div", { class: "fields-row" }, marks.map(field));
}

function rowsIn(text) {
  const rows = text.split(/\s*[-–:,]\s*/).map((row) => (/^\d+$/.test(row) ? Number(row) : row));
  return rows.length === 1 ? rows[0] : rows;
}
