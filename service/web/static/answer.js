// Puts an answer's parts together: the summary, what moved, the views of the plan, and who is left out.

import { unassignedChip } from "./chips.js";
import { card, html } from "./dom.js";
import { downloadButtons } from "./download.js";
import { Graph } from "./graph.js";
import { readInstance } from "./instance.js";
import { parseExact } from "./json.js";
import { movesBetween, movesView } from "./moves.js";
import { pager } from "./pager.js";
import { proofView } from "./proof.js";
import { textView } from "./reply.js";
import { rosterView } from "./roster.js";
import { summaryView } from "./summary.js";
import { tabsView } from "./tabs.js";
import { hasTimes, timetableView } from "./timetable.js";

const PAGE_SIZE = 24;

/** An instance as it was sent, and the reply that answered it. */
export function planOf(instanceText, reply) {
  const answer = parseExact(reply.text);
  return { instanceText, reply, answer, graph: new Graph(readInstance(instanceText), answer) };
}

/** `before` is the last plan for the same data, if there was one. `bookmarks` keep the reader's tab and pages. */
export function answerView(plan, { before, inspector, bookmarks, bodyToVerify }) {
  const hasPlan = plan.answer.status !== "infeasible";
  const giveWay = html("button", { click: () => inspector.showClosestPlan() }, "What would have to give way?");
  return [
    summaryView(plan, hasPlan ? downloadButtons(() => bodyToVerify(plan)) : giveWay),
    hasPlan && before && movedCard(plan, before),
    tabsView("Plan", tabsOf(plan, inspector, bookmarks), bookmarks),
    plan.graph.unassigned.length > 0 && unassignedCard(plan.graph, inspector),
    html("details", { class: "card" }, html("summary", {}, "The answer as JSON"), textView(plan.reply)),
    inspector.element,
  ];
}

function tabsOf(plan, inspector, bookmarks) {
  const { graph } = plan;
  return [
    ...graph.words.sides.map((side) => ({
      title: `By ${side.one}`,
      view: () => rosterView(graph, side, inspector, (bookmarks[side.one] ??= {})),
    })),
    hasTimes(graph) && { title: "Timetable", view: () => timetableView(graph, inspector) },
    { title: "Drawing and proof", view: () => proofView(plan, inspector) },
  ].filter(Boolean);
}

function movedCard({ graph, answer }, { answer: old }) {
  const moves = movesBetween(old.assignments, answer.assignments, graph.words);
  for (const entry of moves.add) graph.pairIn(entry).isNew = true;
  const change = (name, from, to) =>
    from === to ? `The ${name} stays at ${to}.` : `The ${name} was ${from}, and is now ${to}.`;
  const totals = `${change("number of assignments", old.size, answer.size)} ${change("objective", old.objective, answer.objective)}`;
  const view = movesView(graph, moves);
  return card("What moved", html("p", {}, !view && "Nothing moved. ", totals), view);
}

function unassignedCard({ unassigned }, inspector) {
  const render = (members) =>
    html(
      "div",
      { class: "chips" },
      members.map((member) => unassignedChip(member, inspector)),
    );
  const textsOf = ({ id }) => [id];
  return card(
    "Unassigned",
    pager({ label: "the unassigned", items: unassigned, pageSize: PAGE_SIZE, textsOf, render }),
  );
}
