// An answer at a glance.

import { html } from "./dom.js";
import { capitalised, grouped } from "./phrases.js";
import { timingView } from "./reply.js";

export function summaryView(answer, reply) {
  const facts = [
    ["Status", html("span", { class: `status ${answer.status}` }, capitalised(answer.status))],
    ["Size", answer.blocking ? undefined : grouped(answer.assignments.length)],
    ["Objective", answer.objective],
    ["Worst value", answer.worst],
    ["Algorithm", answer.algorithm],
  ].filter(([, value]) => value !== undefined);
  const fact = ([name, value]) => html("div", {}, html("dt", {}, name), html("dd", {}, value));
  const warnings = answer.warnings.map((warning) => html("li", {}, warning));
  return html(
    "section",
    { class: "card", "aria-label": "Summary" },
    html("dl", { class: "facts" }, facts.map(fact)),
    answer.explanation && html("p", { class: "callout" }, answer.explanation),
    warnings.length > 0 && html("ul", { class: "warnings", "aria-label": "Warnings" }, warnings),
    timingView(reply),
  );
}

/** For a screen reader to say when the answer arrives. */
export function headline({ status, size, objective, explanation }) {
  return `${capitalised(status)}. ${explanation ?? `Size ${size}, objective ${objective}.`}`;
}
