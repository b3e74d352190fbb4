// What each column of a table is read as, in the layout of /v1/import. A column is known by its number, from 1.

const LETTERS = 26;
const RANGE = /^\$([A-Z]{1,3})(?::\$([A-Z]{1,3}))?$/i;

/** A role is a key of the table's layout, or a key and a field: "worker_fields.max". */
export function rolesOf(table) {
  const roles = new Map();
  for (const [role, places] of placesByRole(table)) {
    for (const column of columnsIn(places)) if (!roles.has(column)) roles.set(column, role);
  }
  return roles;
}

/** The table's layout, with this column in this role alone. No role is "". */
export function withRole(table, column, role) {
  const changed = structuredClone(table);
  const places = new Map(placesByRole(table));
  for (const each of new Set([...places.keys(), role].filter(Boolean))) {
    const columns = columnsIn(places.get(each));
    if (each !== role && !columns.includes(column)) continue;
    const kept = columns.filter((other) => other !== column);
    if (each === role) kept.splice(kept.filter((other) => other < column).length, 0, column);
    const [key, field] = each.split(".");
    const holder = field ? (changed[key] ??= {}) : changed;
    holder[field ?? key] = kept.length > 0 || !field ? rangesOf(kept) : undefined;
  }
  return changed;
}

export function lettersOf(column) {
  const last = String.fromCharCode("A".charCodeAt(0) + ((column - 1) % LETTERS));
  return column > LETTERS ? lettersOf(Math.floor((column - 1) / LETTERS)) + last : last;
}

/** As a spreadsheet writes them: "C:H, K". */
export function spelt(places) {
  return [places ?? []].flat().join(", ").replaceAll("$", "");
}

export function placesIn(text) {
  const parts = text
    .split(",")
    .map((part) => part.trim())
    .filter(Boolean);
  return parts.map((part) => part.toUpperCase().replace(/\$?([A-Z]+)/g, "$$$1"));
}

function placesByRole(table) {
  const fields = (key) => Object.entries(table[key] ?? {}).map(([field, places]) => [`${key}.${field}`, places]);
  const plain = (key) => [key, table[key]];
  return [
    ...["worker", "task", "columns"].map(plain),
    ...fields("worker_fields"),
    ...fields("task_fields"),
    plain("show"),
  ];
}

function columnsIn(places) {
  return [places ?? []].flat().flatMap((place) => {
    const [, first, last = first] = RANGE.exec(place) ?? [];
    if (!first) return [];
    return Array.from({ length: numberOf(last) - numberOf(first) + 1 }, (_, at) => numberOf(first) + at);
  });
}

function numberOf(letters) {
  return [...letters].reduce((number, letter) => number * LETTERS + parseInt(letter, 36) - 9, 0);
}

function rangesOf(columns) {
  const runs = [];
  for (const column of columns) {
    if (runs.at(-1)?.[1] === column - 1) runs.at(-1)[1] = column;
    else runs.push([column, column]);
  }
  return runs.map((ends) => [...new Set(ends)].map((end) => `$${lettersOf(end)}`).join(":"));
}
