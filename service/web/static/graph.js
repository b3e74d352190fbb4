// An instance and its answer as members and pairs. There is one object for each member and for each pair, so Maps
// can key on them.

import { barrierOf } from "./barriers.js";
import { allowsUnstated, endsOf, listedMembers, statedPairs } from "./instance.js";
import { wordsOf } from "./words.js";

export class Graph {
  /** Each `{side, id, index, fields, pairs, isUnassigned}`, in the order in which they were first named. */
  members = [];
  #memberOfId;

  /** The instance is null if it was not read. */
  constructor(instance, answer) {
    const words = wordsOf(instance ?? {}, answer);
    this.words = words;
    this.instance = instance ?? {};
    this.knowsAllowed = instance !== null;
    this.allowsUnstated = this.knowsAllowed && allowsUnstated(instance, words);
    this.#memberOfId = new Map(words.sides.map((side) => [side.one, new Map()]));
    if (instance) this.#read(instance);
    /** A pair for each entry of the answer. */
    this.assignments = answer.assignments.map((entry) => this.#use(entry));
    this.unassigned = this.membersIn(answer.unassigned);
    for (const member of this.unassigned) member.isUnassigned = true;
  }

  /** `fields` are the member's own over its side's defaults, and `pairs` maps each partner to their pair. */
  member(side, id) {
    const known = this.#memberOfId.get(side.one);
    if (!known.has(id)) {
      const fields = this.instance[`${side.one}_defaults`] ?? {};
      known.set(id, { side, id, index: this.members.length, fields, pairs: new Map(), isUnassigned: false });
      this.members.push(known.get(id));
    }
    return known.get(id);
  }

  membersOf(side) {
    return [...this.#memberOfId.get(side.one).values()];
  }

  /** From lists such as `{"workers": [...], "tasks": [...]}`. */
  membersIn(lists) {
    return this.words.sides.flatMap((side) => (lists?.[side.many] ?? []).map((id) => this.member(side, id)));
  }

  /** `{left, right, uses, isStated}`, and maybe `cost`, `rank`, `hours`, `isPinned` and `isBanned`. */
  pair(one, other) {
    if (!one.pairs.has(other)) {
      const [left, right] = this.words.isPool || one.side === this.words.left ? [one, other] : [other, one];
      const pair = { left, right, uses: 0, isStated: false };
      one.pairs.set(other, pair);
      other.pairs.set(one, pair);
    }
    return one.pairs.get(other);
  }

  /** From an entry such as `{"worker", "task"}`, or a list of two ids. Null if it does not name two ends. */
  pairIn(entry) {
    const [left, right] = endsOf(entry, this.words);
    if (left === undefined || right === undefined) return null;
    return this.pair(this.member(this.words.left, left), this.member(this.words.right, right));
  }

  *allowedAmong(members) {
    for (const left of members) {
      for (const right of members) {
        const isInOrder = this.words.isPool ? left.index < right.index : left.side === this.words.left;
        if (!isInOrder || left.side.one !== this.words.left.one || right.side.one !== this.words.right.one) continue;
        const pair = this.allowsUnstated ? this.pair(left, right) : left.pairs.get(right);
        if (pair && !barrierOf(this, pair)) yield pair;
      }
    }
  }

  #read(instance) {
    const { words } = this;
    for (const side of words.sides) {
      for (const entry of listedMembers(instance, words, side)) {
        const member = this.member(side, entry.id);
        member.fields = { ...member.fields, ...entry };
      }
    }
    for (const stated of statedPairs(instance, words)) {
      const pair = this.pairIn(stated);
      const { cost, rank, hours } = stated[2];
      if (!pair.isStated) Object.assign(pair, { isStated: true, cost: cost ?? undefined, rank, hours });
    }
    for (const entry of instance.pinned ?? []) this.pairIn(entry).isPinned = true;
    for (const entry of instance.forbidden ?? []) this.pairIn(entry).isBanned = true;
  }

  #use(entry) {
    const pair = this.pairIn(entry);
    pair.uses += Number(entry.count ?? 1);
    pair.cost = entry[this.words.cost] ?? entry.cost;
    if (!this.knowsAllowed && entry.rank) pair.rank = Number(entry.rank);
    return pair;
  }
}

export function partnerOf(member, { left, right }) {
  return member === left ? right : left;
}

export function usedPairsOf(member) {
  return [...member.pairs.values()].filter((pair) => pair.uses > 0);
}
