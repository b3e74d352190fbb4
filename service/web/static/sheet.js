// One table as it was read: the top of its sheet, and the controls that correct the reading.

import { lettersOf, placesIn, rolesOf, spelt, withRole } from "./columns.js";
import { html, labelled, select } from "./dom.js";
import { counted, shortened } from "./phrases.js";

const LONGEST_CELL = 48;
const SHOWN_ROWS = 6; // below the header
const GUESS = ["", "Work it out"];
const SHAPES = [
  GUESS,
  ["choices", "Ranked choices, one to a column"],
  ["grid", "A grid of workers and tasks"],
  ["pairs", "A worker and a task in each row"],
  ["lists", "A list of tasks in one cell"],
  ["hours", "A grid of each pair's hours"],
  ["workers", "The workers, with their limits"],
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
  conflicts: "conflicts",
  min_rest: "rest in minutes",
  seats: "seats taken",
  tags: "tags",
  priority: "priority",
  cost_factor: "weight of wishes",
  min_if_used: "fewest, if any",
  use_cost: "cost of use",
};
const TASK_FIELDS = {
  max: "most workers",
  min: "fewest workers",
  needs: "workers needed",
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
  conflicts: "conflicts",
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
      ["sections", "Each is a section"],
    ],
  ],
  [
    "marked",
    "Ticked or listed pairs are",
    [
      ["allowed", "Allowed"],
      ["forbidden", "Forbidden"],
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

/** `change` gets a function from the table's latest layout to the corrected one. */
export function sheetView(table, preview, change) {
  const title = [preview.file, preview.sheet].filter(Boolean).join(", ");
  const set = (key, read) => (text) => change((latest) => ({ ...latest, [key]: text === "" ? undefined : read(text) }));
  const typed = (name, value, onChange, placeholder) =>
    html("input", { name, value, placeholder, size: 10, change: ({ target }) => onChange(target.value.trim()) });
  // What was guessed for the old shape or header would mislead the next guess.
  const afresh = (keys) => change(({ file, sheet, within }) => ({ file, sheet, within, ...keys }));
  const reshape = (shape) => afresh({ shape: shape || undefined });
  const moveHeader = (text) => afresh({ shape: table.shape, header: text === "" ? undefined : rowsIn(text) });
  const choice = ([key, label, options]) =>
    labelled(label, select([GUESS, ...options], table[key], set(key, String), { name: key }));
  const isRead = table.shape !== "ignore";
  const controls = [
    labelled("It holds", select(SHAPES, table.shape ?? "", reshape, { name: "shape" })),
    isRead &&
      labelled(
        "Header row",
        typed("header", [...new Set([table.header ?? []].flat())].join("-"), moveHeader, "0 for none"),
      ),
    table.shape in CELLS &&
      labelled("In columns", typed("columns", spelt(table.columns), set("columns", placesIn), "such as C:H")),
  ];
  const rarer = [
    labelled("Rows to skip", typed("skip", spelt(table.skip_rows), set("skip_rows", listIn), "7, 40:45")),
    table.shape === "lists" && labelled("Between items", typed("separator", table.separator, set("separator", String))),
    labelled("Words of a name to keep", typed("words", table.first_words, set("first_words", rowsIn), "all")),
    CHOICES.map(choice),
  ];
  return html(
    "section",
    { class: "sheet", "aria-label": title },
    html("h3", {}, title, " ", html("span", { class: "note" }, counted(preview.rows, "row"))),
    html("div", { class: "fields-row" }, controls),
    isRead && [
      gridView(table, preview, title, change),
      marksView(table, change),
      html("details", {}, html("summary", {}, "More options"), html("div", { class: "fields-row" }, rarer)),
    ],
  );
}

function gridView(table, { start, header }, title, change) {
  const roles = rolesOf(table);
  const columns = Array.from({ length: Math.max(0, ...start.map(({ cells }) => cells.length)) }, (_, at) => at + 1);
  const [first, last = first] = [table.header ?? header].flat();
  const shown = start.slice(0, start.filter(({ row }) => row <= last).length + SHOWN_ROWS);
  const options = roleOptions(table.shape);
  const tone = (column) => roles.get(column)?.replace(/.*\..*/, "detail") ?? "unread";

  function heading(column) {
    const attributes = { name: `role ${column}`, "aria-label": `Column ${lettersOf(column)} is` };
    const control = select(
      options,
      roles.get(column) ?? "",
      (role) => change((latest) => withRole(latest, column, role)),
      attributes,
    );
    return html("th", { scope: "col", class: tone(column) }, lettersOf(column), control);
  }

  function rowView({ row, cells }) {
    const cell = (column) =>
      html("td", { class: tone(column), title: cells[column - 1] }, shortened(cells[column - 1] ?? "", LONGEST_CELL));
    const kind = row < first ? "preamble" : row <= last && "header";
    return html("tr", { class: kind }, html("th", { scope: "row" }, row), columns.map(cell));
  }

  const head = html("thead", {}, html("tr", {}, html("td"), columns.map(heading)));
  const grid = html("table", { "aria-label": `The top of ${title}` }, head, html("tbody", {}, shown.map(rowView)));
  return html("div", { class: "grid" }, grid);
}

function roleOptions(shape) {
  const fields = (key, whose, names) =>
    Object.entries(names).map(([field, name]) => [`${key}.${field}`, `${whose}: ${name}`]);
  return [
    ["", shape ? "Not read" : "Not set"],
    ["worker", "Worker"],
    ["task", "Task"],
    ["columns", CELLS[shape] ?? "Choice or cell"],
    ["show", "Keep in plan"],
    ...fields("worker_fields", "Worker", WORKER_FIELDS),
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
  const set = (mark, text) =>
    change((latest) => ({ ...latest, marks: { ...latest.marks, [mark]: meaningOf(text.trim()) } }));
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

function listIn(text) {
  return text.split(/\s*,\s*/).map((part) => (/^\d+$/.test(part) ? Number(part) : part));
}

function rowsIn(text) {
  const rows = listIn(text.replace(/[-–:]/, ","));
  return rows.length === 1 ? rows[0] : rows;
}
