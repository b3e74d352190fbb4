// The drawing, with the choice of proof, the list of assignments and the proof's rules.

import { fill, html, table } from "./dom.js";
import { Figure } from "./figure.js";
import { highlightsOf, reasonHighlight } from "./highlights.js";
import { pager } from "./pager.js";
import { capitalised } from "./phrases.js";

const PAGE_SIZE = 12;

export function proofView({ graph, answer }, inspector) {
  const highlights = highlightsOf(graph, answer);
  const figure = new Figure(graph, (member) => inspector.showMember(member));
  const buttons = highlights.map((each) => html("button", { click: () => pick(each) }, each.title));
  const argument = html("p", { class: "argument" });
  const rules = html("div");
  let picked;

  function show(highlight) {
    for (const [at, button] of buttons.entries()) button.setAttribute("aria-pressed", highlights[at] === highlight);
    figure.update({ highlight });
    fill(argument, highlight.argument);
  }

  function pick(highlight) {
    picked = highlight;
    show(highlight);
    fill(rules, rulesView(highlight));
  }

  inspector.onReason = (member, reason) => show(member ? reasonHighlight(graph, member, reason) : picked);
  pick(highlights[0]);
  const hasPlan = answer.status !== "infeasible";
  return [
    hasPlan && html("div", { class: "switch", role: "group", "aria-label": "Highlight" }, buttons),
    figure.element,
    argument,
    html("div", { class: "tables" }, hasPlan && assignmentsView(graph, figure), rules),
  ];
}

function part(title, content) {
  return html("section", { "aria-label": title }, html("h3", {}, title), content);
}

function assignmentsView({ words, assignments, instance }, figure) {
  const columns = [
    [words.left.end, ({ left }) => left.id],
    [words.right.end, ({ right }) => right.id],
    assignments[0]?.cost !== undefined && [words.cost, ({ cost }) => cost],
    instance.compact && ["count", ({ uses }) => uses],
  ].filter(Boolean);

  function render(listed) {
    figure.update({ listed });
    const rows = listed.map((pair) => columns.map(([, cell]) => cell(pair)));
    return table(
      "Assignments",
      columns.map(([heading]) => capitalised(heading)),
      rows,
    );
  }

  const textsOf = ({ left, right }) => [left.id, right.id];
  return part("Assignments", pager({ label: "assignments", items: assignments, pageSize: PAGE_SIZE, textsOf, render }));
}

function rulesView({ title, heading, rules }) {
  const render = (rows) => table("Rules", ["Rule", heading], rows);
  const pages = pager({ label: "rules", items: rules, pageSize: PAGE_SIZE, textsOf: ([name]) => [name], render });
  return part(`Proof: ${title.toLowerCase()}`, rules.length > 0 ? pages : html("p", {}, "It needs no rule's price."));
}
