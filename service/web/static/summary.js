// An answer at a glance.

import { rankTone } from "./chips.js";
import { html, styled, table } from "./dom.js";
import { pager } from "./pager.js";
import { capitalised, counted, grouped, ordinal } from "./phrases.js";
import { timingView } from "./reply.js";

const PAGE_SIZE = 12;
const MOST_RANKS = 8; // later ones are counted together

export function summaryView({ graph, answer, reply }, actions) {
  const hasPlan = answer.status !== "infeasible";
  const served = (side) => {
    const members = graph.membersOf(side);
    const count = members.filter((member) => !member.isUnassigned).length;
    return [`${capitalised(side.many)} assigned`, `${grouped(count)} of ${grouped(members.length)}`];
  };
  const facts = [
    ["Status", html("span", { class: `status ${answer.status}` }, capitalised(answer.status))],
    ["Assignments", hasPlan ? grouped(Number(answer.size)) : undefined],
    ...(hasPlan ? graph.words.sides.map(served) : []),
    ["Objective", answer.objective],
    ["Worst value", answer.worst],
  ].filter(([, value]) => value !== undefined);
  const fact = ([name, value]) => html("div", {}, html("dt", {}, name), html("dd", {}, value));
  return html(
    "section",
    { class: "card", "aria-label": "Summary" },
    html("dl", { class: "facts" }, facts.map(fact)),
    html("p", { class: "note" }, meaningOf(answer)),
    answer.explanation && html("p", { class: "callout bad" }, answer.explanation),
    answer.ranks?.length > 0 && ranksView(answer.ranks.map(Number)),
    penaltiesView(answer.penalties ?? []),
    warningsView(answer.warnings),
    html("div", { class: "actions" }, actions),
    html(
      "div",
      { class: "small-print" },
      html("p", { class: "note" }, `Algorithm: ${answer.algorithm}.`),
      timingView(reply),
    ),
  );
}

export function warningsView(warnings) {
  const items = warnings.map((warning) => html("li", {}, warning));
  return items.length > 0 && html("ul", { class: "warnings", "aria-label": "Warnings" }, items);
}

/** For a screen reader to say when the answer arrives. */
export function headline({ status, size, objective, explanation }) {
  return `${capitalised(status)}. ${explanation ?? `${counted(Number(size), "assignment")}, objective ${objective}.`}`;
}

function meaningOf({ status, size, certificate }) {
  if (status === "optimal") return "Proved: no plan that keeps these rules is better.";
  if (status === "infeasible") return "Proved: no plan keeps all of these rules.";
  const { size: largest, objective: best } = certificate;
  return [
    "This plan keeps every rule, but the search stopped before it was proved best.",
    largest && largest.bound !== size && `No plan has more than ${largest.bound} assignments.`,
    best && `No plan of this size has an objective better than ${best.bound}.`,
  ]
    .filter(Boolean)
    .join(" ");
}

/** The soft quotas that the plan does not keep. */
function penaltiesView(penalties) {
  const row = ({ quota, count, paid, worker, task, professor, course }) => [
    quota,
    worker ?? task ?? professor ?? course ?? "all",
    count,
    paid,
  ];
  const render = (page) => table("Penalties", ["Soft rule", "For", "Count", "Penalty"], page);
  const pages = () =>
    pager({ label: "penalties", items: penalties.map(row), pageSize: PAGE_SIZE, textsOf: (cells) => cells, render });
  const title = `${counted(penalties.length, "soft rule")} not kept`;
  return penalties.length > 0 && html("details", { class: "penalties" }, html("summary", {}, title), pages());
}

function ranksView(ranks) {
  const later = ranks.slice(MOST_RANKS).reduce((sum, count) => sum + count, 0);
  const shares = [...ranks.slice(0, MOST_RANKS), later]
    .map((count, at) => ({
      count,
      tone: rankTone(at + 1),
      name: at < MOST_RANKS ? `${ordinal(at + 1)} choice` : "later",
    }))
    .filter(({ count }) => count > 0);
  const segment = ({ count, tone }) => styled(html("span", { class: tone }), { "flex-grow": count });
  const key = ({ count, tone, name }) =>
    html("li", {}, html("span", { class: `badge ${tone}` }, grouped(count)), ` ${name}`);
  return [
    html("div", { class: "ranks" }, shares.map(segment)),
    html("ul", { class: "legend", "aria-label": "Ranks" }, shares.map(key)),
  ];
}
