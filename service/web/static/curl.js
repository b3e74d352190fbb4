// A request as a command for a POSIX shell, and the button that copies it.

import { apiKey, urlOf } from "./api.js";
import { fill, html } from "./dom.js";

const LONGEST_ARGUMENT = 30_000; // characters; Linux allows an argument 128 KiB, except to a built-in such as printf
const NEXT_LINE = " \\\n  ";

/** The elements to put in a row of actions. `bodyOf` gives the text to post, or nothing for a GET. */
export function curlButton(path, bodyOf) {
  const outcome = html("div", { class: "copied note", role: "status" });

  async function copy() {
    const command = curlCommand(path, bodyOf());
    try {
      await navigator.clipboard.writeText(command);
      fill(outcome, command.includes("$MATCHPROOF_API_KEY") ? "Copied. Set MATCHPROOF_API_KEY to run it." : "Copied.");
    } catch {
      // Browsers offer the clipboard only over HTTPS and on localhost.
      const box = html("textarea", { readonly: "", rows: 5, "aria-label": "curl command" }, command);
      fill(outcome, "The browser keeps its clipboard closed here. Copy this:", box);
      box.focus();
      box.select();
    }
  }

  return [html("button", { click: copy, focus: () => fill(outcome) }, "Copy as curl"), outcome];
}

function curlCommand(path, body) {
  const lines = [`curl -sS ${quoted(urlOf(path))}`];
  if (body === undefined) return lines[0];
  lines.push("-H 'Content-Type: application/json'");
  if (apiKey()) lines.push('-H "Authorization: Bearer $MATCHPROOF_API_KEY"');
  if (body.length <= LONGEST_ARGUMENT) return [...lines, `--data-raw ${quoted(body)}`].join(NEXT_LINE);
  return `printf %s ${quoted(body)} | ${[...lines, "--data-binary @-"].join(NEXT_LINE)}`;
}

function quoted(text) {
  return `'${text.replaceAll("'", String.raw`'\''`)}'`;
}
