// The plan as a table, with a row for each member of one side: its load, what it has, and what else it could have.

import { memberButton, pairChip } from "./chips.js";
import { html, table } from "./dom.js";
import { partnerOf, usedPairsOf } from "./graph.js";
import { loadView } from "./loads.js";
import { pager } from "./pager.js";
import { capitalised, grouped } from "./phrases.js";

const PAGE_SIZE = 25;
const MOST_USED = 40;
const MOST_UNUSED = 3;
const HINT = "Pick a pair to ask why or why not, and to pin or ban it. Pick a name to see its pairs and limits.";

export function rosterView(graph, side, inspector, bookmark) {
  const headings = [capitalised(side.one), "Load", "Assigned", "Not assigned"];

  function chips(member, pairs, most) {
    const shown = pairs.slice(0, most).map((pair) => pairChip(graph, pair, partnerOf(member, pair), inspector));
    const rest = pairs.length - most;
    const more =
      rest > 0 && html("button", { class: "more", click: () => inspector.showMember(member) }, `${grouped(rest)} more`);
    return html("div", { class: "chips" }, shown, more);
  }

  function row(member) {
    const pairs = bestFirst(graph, member);
    const used = pairs.filter((pair) => pair.uses > 0);
    return [
      memberButton(member, inspector),
      loadView(graph, member),
      used.length > 0 ? chips(member, used, MOST_USED) : html("span", { class: "nothing" }, "None"),
      chips(
        member,
        pairs.filter((pair) => pair.uses === 0),
        MOST_UNUSED,
      ),
    ];
  }

  const render = (members) =>
    html("div", { class: "roster" }, table(`Plan by ${side.one}`, headings, members.map(row)));
  const textsOf = (member) => [member.id, ...usedPairsOf(member).map((pair) => partnerOf(member, pair).id)];
  return [
    html("p", { class: "note" }, HINT),
    pager({ label: side.many, items: graph.membersOf(side), pageSize: PAGE_SIZE, textsOf, render, bookmark }),
  ];
}

/** The member's pairs that the instance or the plan names. */
export function bestFirst({ instance }, member) {
  const direction = instance.maximize ? -1 : 1;
  const order = ({ rank, cost }) => rank ?? (cost === undefined ? Number.MAX_VALUE : direction * cost);
  const named = [...member.pairs.values()].filter((pair) => pair.isStated || pair.isBanned || pair.uses > 0);
  return named.sort((first, second) => order(first) - order(second));
}
