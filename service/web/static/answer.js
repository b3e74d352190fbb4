// Puts an answer's parts together: the drawing, the choice of proof, the reasons and the tables.

import { card, fill, html, table } from "./dom.js";
import { Figure } from "./figure.js";
import { Graph } from "./graph.js";
import { highlightsOf, reasonHighlight } from "./highlights.js";
import { readInstance } from "./instance.js";
import { pager } from "./pager.js";
import { capitalised } from "./phrases.js";
import { textView } from "./reply.js";
import { summaryView } from "./summary.js";
import { Why } from "./why.js";

const PAGE_SIZE = 12;

/** Questions about the answer go over `channel`. */
export function answerView(instanceText, answer, reply, channel) {
  const graph = new Graph(readInstance(instanceText), answer);
  const highlights = highlightsOf(graph, answer);
  const figure = new Figure(graph, (member) => why.ask(member));
  const why = new Why(instanceText, channel, showReason);
  const buttons = highlights.map((each) => html("button", { click: () => pick(each) }, each.title));
  const argument = html("p", { class: "argument" });
  const rules = html("div");

  function press(highlight) {
    for (const [at, button] of buttons.entries()) button.setAttribute("aria-pressed", highlights[at] === highlight);
    figure.update({ highlight });
  }

  function pick(highlight) {
    why.forget();
    press(highlight);
    fill(argument, highlight.argument);
    fill(rules, rulesCard(highlight));
  }

  function showReason(member, reason) {
    press(reasonHighlight(graph, member, reason));
    fill(argument);
  }

  pick(highlights[0]);
  return [
    summaryView(answer, reply),
    card(
      answer.blocking ? "Why there is no plan" : "Plan and proof",
      !answer.blocking && html("div", { class: "switch", role: "group", "aria-label": "Highlight" }, buttons),
      figure.element,
      argument,
      graph.unassigned.length > 0 && why.view(graph.unassigned),
    ),
    html("div", { class: "tables" }, !answer.blocking && assignmentsCard(graph, figure), rules),
    html("details", { class: "card" }, html("summary", {}, "The answer as JSON"), textView(reply)),
  ];
}

function assignmentsCard({ words, assignments }, figure) {
  const hasCosts = assignments[0]?.cost !== undefined;
  const headings = [words.left.end, words.right.end, ...(hasCosts ? [words.cost] : [])].map(capitalised);
  const textsOf = ({ left, right }) => [left.id, right.id];

  function render(listed) {
    figure.update({ listed });
    return table("Assignments", headings, listed.map((pair) => [...textsOf(pair), ...(hasCosts ? [pair.cost] : [])]));
  }

  return card("Assignments", pager({ label: "assignments", items: assignments, pageSize: PAGE_SIZE, textsOf, render }));
}

function rulesCard({ title, heading, rules }) {
  const render = (rows) => table("Rules", ["Rule", heading], rows);
  const pages = pager({ label: "rules", items: rules, pageSize: PAGE_SIZE, textsOf: ([name]) => [name], render });
  return card(`Proof: ${title.toLowerCase()}`, rules.length > 0 ? pages : html("p", {}, "Every price is 0."));
}
