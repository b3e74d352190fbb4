// What turns one plan into another, person by person.

import { badgeOf } from "./chips.js";
import { html, table } from "./dom.js";
import { endsOf } from "./instance.js";
import { pager } from "./pager.js";
import { capitalised } from "./phrases.js";

const PAGE_SIZE = 8;

/** `{remove, add}` from two lists of assignments, as /v1/explain writes moves. */
export function movesBetween(before, after, words) {
  const changes = new Map();
  for (const [sign, plan] of [
    [-1, before],
    [1, after],
  ]) {
    for (const entry of plan) {
      const ends = endsOf(entry, words);
      const key = JSON.stringify(words.isPool ? ends.toSorted() : ends);
      changes.set(key, { ...entry, count: (changes.get(key)?.count ?? 0) + sign * (entry.count ?? 1) });
    }
  }
  const entries = [...changes.values()];
  return {
    remove: entries.filter(({ count }) => count < 0).map((entry) => ({ ...entry, count: -entry.count })),
    add: entries.filter(({ count }) => count > 0),
  };
}

export function planAfter(plan, { remove, add }, words) {
  const kept = movesBetween(remove, [...plan, ...add], words).add;
  return kept.flatMap(({ count, ...entry }) => Array(count).fill(entry));
}

export function movesView(graph, moves) {
  const rows = new Map();
  for (const kind of ["remove", "add"]) {
    for (const entry of moves[kind]) {
      const pair = graph.pairIn(entry);
      if (!rows.has(pair.left)) rows.set(pair.left, { member: pair.left, remove: new Map(), add: new Map() });
      const counts = rows.get(pair.left)[kind];
      counts.set(pair, (counts.get(pair) ?? 0) + Number(entry.count ?? 1));
    }
  }
  const item = ([pair, count]) => html("div", {}, pair.right.id, count > 1 && ` ×${count}`, " ", badgeOf(graph, pair));
  const cell = (counts) => (counts.size > 0 ? [...counts].map(item) : html("span", { class: "note" }, "nothing"));
  const headings = [capitalised(graph.words.left.one), "Gives up", "Gets"];
  const render = (page) =>
    table(
      "Moves",
      headings,
      page.map((row) => [row.member.id, cell(row.remove), cell(row.add)]),
    );
  const textsOf = ({ member }) => [member.id];
  return rows.size > 0 && pager({ label: "moves", items: [...rows.values()], pageSize: PAGE_SIZE, textsOf, render });
}
