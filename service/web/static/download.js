// Hands back the plan as a sheet.

import { send } from "./api.js";
import { fill, html } from "./dom.js";
import { refusalView } from "./reply.js";

const FORMATS = { xlsx: "Download workbook", csv: "Download CSV" };
const KEPT_MS = 60_000; // a browser may read the file some time after the click

/** The service checks the plan and writes it. Solving again might give another. */
export function downloadButtons(bodyOf) {
  const outcome = html("div", { class: "downloaded note", role: "status" });

  async function download(format) {
    fill(outcome, "Writing…");
    const reply = await send(`/v1/verify?format=${format}`, bodyOf());
    fill(outcome, reply.ok ? `Saved as plan.${format}.` : refusalView(reply));
    if (reply.ok) save(reply.blob, `plan.${format}`);
  }

  return [
    Object.entries(FORMATS).map(([format, text]) => html("button", { click: () => download(format) }, text)),
    outcome,
  ];
}

function save(blob, name) {
  const href = URL.createObjectURL(blob);
  html("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), KEPT_MS);
}
