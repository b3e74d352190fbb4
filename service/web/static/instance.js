// What the page needs from an instance that the service has accepted: its members and the pairs that it states.

import { parseExact } from "./json.js";

const LONGEST_READ = 8_000_000;
const MOST_CELLS = 500_000; // each becomes an object

/** Null if it is too long to read in a page. The page then rests on the answer alone. */
export function readInstance(text) {
  const instance = text.length > LONGEST_READ ? null : parseExact(text.trim());
  return instance?.costs?.length * instance?.costs?.[0]?.length > MOST_CELLS ? null : instance;
}

/** The members that a side lists, or else its row or column numbers, each as an object with an `id`. */
export function listedMembers(instance, words, side) {
  const rows = side === words.left ? instance.costs : instance.costs?.[0];
  const numbered = (rows ?? instance[`${side.one}_points`] ?? []).map((_, index) => String(index));
  return (instance[side.many] ?? numbered).map((entry) => (typeof entry === "object" ? entry : { id: entry }));
}

/** Whether a pair that the instance does not state is allowed all the same. */
export function allowsUnstated(instance, words) {
  if (instance.costs) return false;
  if ((instance.default_cost ?? null) !== null) return true;
  const hasList = (entry) => entry?.can_do ?? entry?.can_teach ?? entry?.preferences;
  return (
    !instance.edges && ![instance[`${words.left.one}_defaults`], ...(instance[words.left.many] ?? [])].some(hasList)
  );
}

/** Each as `[left id, right id, details]`, where the details may have a `cost`, `rank` or `hours`. Some may repeat. */
export function statedPairs(instance, words) {
  if (instance.costs) return matrixPairs(instance, words);
  return instance.edges ? instance.edges.map(edgePair) : listedPairs(instance, words);
}

/** The two ids of a pair that is written as a list or as an assignment. */
export function endsOf(pair, words) {
  return Array.isArray(pair) ? pair : [pair[words.left.end], pair[words.right.end]];
}

function edgePair(edge) {
  return Array.isArray(edge) ? [edge[0], edge[1], { cost: edge[2] }] : [edge.worker, edge.task, edge];
}

function* matrixPairs(instance, words) {
  const [rows, columns] = [words.left, words.right].map((side) => listedMembers(instance, words, side));
  for (const [row, costs] of instance.costs.entries()) {
    for (let column = words.isPool ? row + 1 : 0; column < costs.length; column++) {
      const [cost, hours] = [costs[column], instance.hours?.[row][column]];
      if (cost !== null) yield [rows[row].id, columns[column].id, { cost, hours }];
    }
  }
}

function* listedPairs(instance, words) {
  for (const own of listedMembers(instance, words, words.left)) {
    const entry = { ...instance[`${words.left.one}_defaults`], ...own };
    for (const [at, tie] of (entry.preferences ?? []).entries()) {
      for (const id of [tie].flat()) yield [entry.id, id, { rank: at + 1 }];
    }
    for (const id of entry.can_do ?? entry.can_teach ?? []) yield [entry.id, id, {}];
  }
}
