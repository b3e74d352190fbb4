// The buttons that stand for a pair or a member, wherever the plan is shown. A click opens the inspector.

import { barrierOf } from "./barriers.js";
import { html } from "./dom.js";
import { ordinal, shortened } from "./phrases.js";

const LONGEST_ID = 60;
const LONGEST_COST = 12;
const RANK_TONES = 4; // later ranks share the last

export function rankTone(rank) {
  return `rank-${Math.min(rank, RANK_TONES)}`;
}

/** The pair's rank, or else its cost as written. */
export function badgeOf({ words }, { rank, cost }) {
  if (rank) return html("span", { class: `badge ${rankTone(rank)}` }, ordinal(rank));
  return cost !== undefined && words.cost === "cost" && html("span", { class: "badge" }, shortened(cost, LONGEST_COST));
}

/** Shows the pair by the name of its end `shown`. */
export function pairChip(graph, pair, shown, inspector) {
  const { left, right, uses, isPinned, isBanned, isNew } = pair;
  const state = uses > 0 ? "used" : barrierOf(graph, pair) ? "barred" : "unused";
  const flags = [isPinned && "pinned", isBanned && "banned", isNew && "new"].filter(Boolean);
  const details = [pair.rank && `${ordinal(pair.rank)} choice`, ...flags].filter(Boolean).join(", ");
  const label = `${uses > 0 ? "Why" : "Why not"} ${left.id} with ${right.id}?${details && ` ${details}`}`;
  return html(
    "button",
    { class: `chip ${state}`, "aria-label": label, click: () => inspector.showPair(pair) },
    html("span", { class: "name" }, shortened(shown.id, LONGEST_ID)),
    uses > 1 && html("small", {}, `×${uses}`),
    badgeOf(graph, pair),
    flags.map((flag) => html("small", { class: `flag ${flag}` }, flag)),
  );
}

export function memberButton(member, inspector) {
  return html(
    "button",
    { class: "member-name", click: () => inspector.showMember(member) },
    shortened(member.id, LONGEST_ID),
  );
}

export function unassignedChip(member, inspector) {
  const label = `Why is ${member.side.one} ${member.id} unassigned?`;
  return html(
    "button",
    { class: "chip unused", "aria-label": label, click: () => inspector.showMember(member) },
    html("small", {}, member.side.one),
    shortened(member.id, LONGEST_ID),
  );
}
