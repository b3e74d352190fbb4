// Lists the unassigned, and asks the service why each one is.

import { fill, html } from "./dom.js";
import { parseExact } from "./json.js";
import { pager } from "./pager.js";
import { shortened } from "./phrases.js";
import { refusalView } from "./reply.js";

const PAGE_SIZE = 24;
const LONGEST_ID = 40;

export class Why {
  #instanceText;
  #channel;
  #onReason;
  #answer = html("div", { class: "reason", role: "status" });

  /** `onReason` gets the member and the service's answer about it. */
  constructor(instanceText, channel, onReason) {
    this.#instanceText = instanceText;
    this.#channel = channel;
    this.#onReason = onReason;
  }

  view(unassigned) {
    const button = (member) =>
      html(
        "button",
        { "aria-label": `Why is ${member.side.one} ${member.id} unassigned?`, click: () => this.ask(member) },
        html("small", {}, member.side.one),
        ` ${shortened(member.id, LONGEST_ID)}`,
      );
    const render = (members) => html("div", { class: "chips" }, members.map(button));
    return html(
      "section",
      { class: "why", "aria-label": "Unassigned" },
      html("h3", {}, "Unassigned ", html("span", { class: "note" }, "Pick one to see why")),
      pager({ label: "the unassigned", items: unassigned, pageSize: PAGE_SIZE, textsOf: ({ id }) => [id], render }),
      this.#answer,
    );
  }

  async ask(member) {
    const question = JSON.stringify({ ask: "why_unassigned", [member.side.one]: member.id });
    fill(this.#answer, html("p", { class: "note" }, "Asking…"));
    const body = `{"instance": ${this.#instanceText.trim()}, "questions": [${question}]}`;
    const reply = await this.#channel.send("/v1/explain", body);
    if (!reply) return;
    if (reply.ok) {
      const [reason] = parseExact(reply.text).answers;
      fill(this.#answer, html("p", { class: "callout" }, reason.sentence));
      this.#onReason(member, reason);
    } else {
      fill(this.#answer, refusalView(reply));
    }
    this.#answer.scrollIntoView({ block: "nearest" });
  }

  forget() {
    this.#channel.abandon();
    fill(this.#answer);
  }
}
