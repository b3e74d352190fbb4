// What the drawing needs from an instance that the service has accepted: its ids and its allowed pairs.

import { parseExact } from "./json.js";

const LONGEST_READ = 8_000_000;

/** Null if it is too long to read in a page. The drawing then rests on the answer alone. */
export function readInstance(text) {
  return text.length > LONGEST_READ ? null : parseExact(text.trim());
}

/** The ids that a side lists, or else its row or column numbers in the matrix. */
export function listedIds(instance, words, side) {
  const numbered = (side === words.left ? instance.costs : instance.costs?.[0]) ?? [];
  return instance[side.many]?.map(idOf) ?? numbered.map((_, index) => String(index));
}

/** Each allowed pair as two ids. A pair may come more than once. */
export function* allowedPairs(instance, words) {
  const banned = new Set((instance.forbidden ?? []).map((pair) => JSON.stringify(pair)));
  const isBanned = (...pair) => banned.has(JSON.stringify(pair));
  for (const [left, right] of statedPairs(instance, words)) {
    const isLeftOut = banned.size > 0 && (isBanned(left, right) || (words.isPool && isBanned(right, left)));
    if (!isLeftOut) yield [left, right];
  }
}

function statedPairs(instance, words) {
  if (instance.costs) return matrixPairs(instance, words);
  if (instance.edges) return instance.edges.map((edge) => (Array.isArray(edge) ? edge : [edge.worker, edge.task]));
  return skillPairs(instance, words);
}

function* matrixPairs(instance, words) {
  const [rowIds, columnIds] = [words.left, words.right].map((side) => listedIds(instance, words, side));
  for (const [row, costs] of instance.costs.entries()) {
    for (let column = words.isPool ? row + 1 : 0; column < costs.length; column++) {
      if (costs[column] !== null) yield [rowIds[row], columnIds[column]];
    }
  }
}

function* skillPairs(instance, words) {
  const slotOf = new Map((instance[words.right.many] ?? []).map((entry) => [idOf(entry), entry.slot]));
  for (const entry of instance[words.left.many] ?? []) {
    const ids = [entry.can_do ?? [], entry.preferences ?? [], entry.can_teach ?? []].flat(2);
    for (const id of ids) if (!entry.unavailable?.includes(slotOf.get(id))) yield [entry.id, id];
  }
}

function idOf(entry) {
  return entry.id ?? entry;
}
