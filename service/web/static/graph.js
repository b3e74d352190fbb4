// An instance and its answer as members and pairs. There is one object for each member, so Maps can key on them.

import { allowedPairs, listedIds } from "./instance.js";
import { wordsOf } from "./words.js";

export class Graph {
  /** Each `{side, id, index, isUnassigned}`, in the order in which they were first named. */
  members = [];
  #memberOfId;
  #allowedEnds = []; // left, right, left, right, ...: far smaller than an array for each pair

  /** The instance is null if it was not read. */
  constructor(instance, answer) {
    const words = wordsOf(instance ?? {}, answer);
    this.words = words;
    this.knowsAllowed = instance !== null;
    this.#memberOfId = new Map(words.sides.map((side) => [side.one, new Map()]));
    if (instance) this.#read(instance);
    this.assignments = answer.assignments.map((entry) => ({ ...this.pairIn(entry), cost: entry[words.cost] }));
    this.unassigned = this.membersIn(answer.unassigned);
    for (const member of this.unassigned) member.isUnassigned = true;
  }

  member(side, id) {
    const known = this.#memberOfId.get(side.one);
    if (!known.has(id)) {
      known.set(id, { side, id, index: this.members.length, isUnassigned: false });
      this.members.push(known.get(id));
    }
    return known.get(id);
  }

  /** From lists such as `{"workers": [...], "tasks": [...]}`. */
  membersIn(lists) {
    return this.words.sides.flatMap((side) => (lists?.[side.many] ?? []).map((id) => this.member(side, id)));
  }

  /** From an entry such as `{"worker", "task"}`. Null if it does not name two ends. */
  pairIn(entry) {
    const { left, right } = this.words;
    if (!(left.end in entry && right.end in entry)) return null;
    return { left: this.member(left, entry[left.end]), right: this.member(right, entry[right.end]) };
  }

  *allowedAmong(members) {
    const ends = this.#allowedEnds;
    for (let at = 0; at < ends.length; at += 2) {
      if (members.has(ends[at]) && members.has(ends[at + 1])) yield { left: ends[at], right: ends[at + 1] };
    }
  }

  #read(instance) {
    const { words } = this;
    for (const side of words.sides) for (const id of listedIds(instance, words, side)) this.member(side, id);
    for (const [left, right] of allowedPairs(instance, words)) {
      this.#allowedEnds.push(this.member(words.left, left), this.member(words.right, right));
    }
  }
}
