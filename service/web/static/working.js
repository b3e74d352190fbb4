// Shows that a request is under way, counts its seconds, and offers to cancel it.

import { fill, html } from "./dom.js";

const TICK_MS = 1000;

/** `patience` is what to say once it has taken a while. */
export function workingView(text, cancel, patience = "") {
  const started = performance.now();
  const clock = html("p", { class: "note", "aria-live": "off" });
  const timer = setInterval(() => {
    if (!clock.isConnected) return clearInterval(timer);
    fill(clock, `${Math.round((performance.now() - started) / 1000)} s so far. ${patience}`);
  }, TICK_MS);
  const bar = html("progress", { "aria-label": text });
  return html(
    "div",
    { class: "working" },
    html("p", {}, text),
    bar,
    html("button", { click: cancel }, "Cancel"),
    clock,
  );
}
