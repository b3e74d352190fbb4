// Runs a route from the reference, with one of its examples or with the reader's own body.

import { Channel } from "./api.js";
import { curlButton } from "./curl.js";
import { fill, html } from "./dom.js";
import { offerExamples } from "./examples.js";
import { refusalView, textView, timingView } from "./reply.js";

const EDITOR_WIDTH = 96;
const MOST_ROWS = 16;

export function runnerView(path, operation) {
  const channel = new Channel();
  const status = html("p", { class: "note", role: "status" });
  const output = html("div");
  const area = operation.requestBody && html("textarea", { spellcheck: "false", "aria-label": `Body for ${path}` });

  function showExample(text) {
    channel.abandon();
    area.value = text;
    area.rows = Math.min(text.split("\n").length + 1, MOST_ROWS);
    fill(status);
    fill(output);
  }

  async function run() {
    fill(status, "Running…");
    const reply = await channel.send(path, area?.value);
    if (!reply) return;
    fill(status, reply.ok && `HTTP ${reply.status}`);
    fill(output, reply.ok ? textView(reply) : refusalView(reply), timingView(reply));
  }

  const select = area && html("select", { "aria-label": `Example for ${path}` });
  if (select) offerExamples(select, operation, EDITOR_WIDTH, showExample);
  const button = html("button", { class: "primary", "aria-label": `Run ${path}`, click: run }, "Run");
  const actions = html(
    "div",
    { class: "actions" },
    button,
    curlButton(path, () => area?.value),
  );
  return html("div", { class: "runner" }, select, area, actions, status, output);
}
