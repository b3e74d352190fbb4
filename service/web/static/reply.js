// Shows a reply as it came: a refusal, the server's timing, or the text itself.

import { html } from "./dom.js";
import { laidOut } from "./json.js";
import { grouped, shortened } from "./phrases.js";

const LONGEST_SHOWN = 50_000;
const LINE_WIDTH = 96;

/** `goTo`, if given, is called with the pointer, or the line and column, that the reader picks. */
export function refusalView(reply, goTo) {
  const problem = problemOf(reply);
  const faults = problem.errors.filter((fault) => fault.pointer);
  const link = (text, place) =>
    goTo ? html("button", { class: "link", click: () => goTo(place) }, text) : html("code", {}, text);
  const faultItem = ({ pointer, message }) => html("li", {}, link(pointer, { pointer }), " ", message);
  return html(
    "div",
    { class: "refusal", role: "alert" },
    html("p", {}, html("strong", {}, problem.title), " ", problem.code && html("code", {}, problem.code)),
    !faults.some((fault) => problem.detail.includes(fault.message)) && html("p", {}, problem.detail),
    reply.status === 401 && html("p", {}, "Enter the key at the top of this page, and try again."),
    problem.line && html("p", {}, link(`Line ${problem.line}, column ${problem.column}`, problem)),
    faults.length > 0 && html("ul", {}, faults.map(faultItem)),
  );
}

export function timingView(reply) {
  const phases = [...reply.timing.matchAll(/(\w+);dur=([\d.]+)/g)];
  const text = phases.map(([, phase, duration]) => `${phase}\u00a0${Number(duration).toFixed(2)}`).join(" · ");
  return phases.length > 0 && html("p", { class: "note timing" }, `Server time in ms: ${text}`);
}

export function textView({ text, type }) {
  const isCut = text.length > LONGEST_SHOWN;
  const shown = !isCut && type.includes("json") ? laidOut(text, LINE_WIDTH) : text.slice(0, LONGEST_SHOWN);
  return [
    html("pre", { tabindex: 0, role: "group", "aria-label": "Response body" }, shown),
    isCut && html("p", { class: "note" }, `The first ${grouped(LONGEST_SHOWN)} of ${grouped(text.length)} characters.`),
  ];
}

/** A proxy's error page, or no response at all, gets the same shape as the service's own refusals. */
function problemOf({ status, type, text }) {
  if (!type.includes("problem+json")) {
    return { title: status ? `HTTP ${status}` : "No response", detail: shortened(text, 300), errors: [] };
  }
  const problem = JSON.parse(text);
  return { ...problem, title: `${status} ${problem.title}` };
}
