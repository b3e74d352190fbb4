// The panel for one pair or member: why the plan is as it is, and the buttons that change it.

import { Channel } from "./api.js";
import { barrierOf } from "./barriers.js";
import { badgeOf, pairChip } from "./chips.js";
import { fill, html } from "./dom.js";
import { partnerOf } from "./graph.js";
import { limitsForm } from "./limits.js";
import { loadView } from "./loads.js";
import { movesView } from "./moves.js";
import { pager } from "./pager.js";
import { ask } from "./questions.js";
import { refusalView } from "./reply.js";
import { bestFirst } from "./roster.js";
import { workingView } from "./working.js";

const PAGE_SIZE = 24;

export class Inspector {
  element = html("section", { class: "card inspector", "aria-label": "Details", tabindex: -1, hidden: "" });
  /** Gets a member and the service's reason for leaving it out, or nothing when the panel moves on. */
  onReason = () => {};
  #channel = new Channel();
  #plan;
  #changes;
  #solveAgain;
  #opener;

  constructor(plan, changes, solveAgain) {
    this.#plan = plan;
    this.#changes = changes;
    this.#solveAgain = solveAgain;
    this.element.addEventListener("keydown", ({ key }) => key === "Escape" && this.close());
  }

  showPair(pair) {
    const { graph, answer } = this.#plan;
    const { left, right, uses } = pair;
    const barrier = barrierOf(graph, pair);
    const title = [`${uses > 0 ? "Why" : "Why not"} ${left.id} with ${right.id}? `, badgeOf(graph, pair)];
    const reason = this.#open(title, this.#decisions(pair, barrier));
    const question = { ask: uses > 0 || answer.status === "infeasible" ? "ban" : "force", pair: [left.id, right.id] };
    if (barrier) fill(reason, html("p", { class: "callout" }, barrier));
    else this.#ask(question, reason);
  }

  async showMember(member) {
    const { graph } = this.#plan;
    const { side, id } = member;
    const limit = (fields, text) => {
      this.#changes.limit(
        member,
        fields,
        text,
        graph.membersOf(side).map((peer) => peer.id),
      );
      this.#solveAgain();
    };
    const title = [id, " ", html("span", { class: "note" }, side.one)];
    const reason = this.#open(
      title,
      loadView(graph, member),
      this.#pairsView(member),
      graph.knowsAllowed && limitsForm(member, limit),
    );
    const answer = member.isUnassigned && (await this.#ask({ ask: "why_unassigned", [side.one]: id }, reason));
    if (answer) this.onReason(member, answer);
  }

  showClosestPlan() {
    this.#ask({ ask: "closest_plan" }, this.#open("What would have to give way?"));
  }

  close() {
    this.abandon();
    this.element.hidden = true;
    // The drawing makes its members anew whenever its marks change.
    const { index } = this.#opener?.dataset ?? {};
    (index ? document.querySelector(`[data-index="${index}"]`) : this.#opener)?.focus();
  }

  abandon() {
    this.#channel.abandon();
  }

  /** Returns the place for the service's reason. */
  #open(title, ...content) {
    this.abandon();
    if (!this.element.contains(document.activeElement)) this.#opener = document.activeElement;
    const reason = html("div", { class: "reason", role: "status" });
    const close = html("button", { title: "Escape", click: () => this.close() }, "Close");
    fill(this.element, html("header", {}, html("h2", {}, title), close), reason, content);
    this.element.hidden = false;
    this.element.focus({ preventScroll: true });
    this.onReason();
    return reason;
  }

  async #ask(question, place) {
    fill(
      place,
      workingView("Asking…", () => this.close()),
    );
    const reply = await ask(this.#channel, this.#plan, question);
    if (!reply) return null;
    if (!reply.ok) return void fill(place, refusalView(reply));
    const { sentence, then, if_assigned: ifAssigned } = reply.answer;
    const moves = this.#plan.answer.status !== "infeasible" && (then ?? ifAssigned)?.moves;
    fill(place, html("p", { class: "callout" }, sentence), moves && movesView(this.#plan.graph, moves));
    return reply.answer;
  }

  #decisions(pair, barrier) {
    const decide = (field) => () => {
      this.#changes.decide(this.#plan.graph.words, pair, field);
      this.#solveAgain();
    };
    const button = (text, click) => html("button", { click }, `${text} and solve again`);
    return html(
      "div",
      { class: "actions" },
      this.#changes.has(pair) && button(pair.isPinned ? "Unpin" : "Lift the ban", () => this.#changes.undo(pair)),
      !pair.isPinned && (!barrier || pair.isBanned) && button("Pin", decide("pinned")),
      !barrier && button("Ban", decide("forbidden")),
    );
  }

  /** Every partner that the member might have, those that it has first. */
  #pairsView(member) {
    const { graph } = this.#plan;
    const { left, right } = graph.words;
    const named = bestFirst(graph, member).sort((first, second) => (second.uses > 0) - (first.uses > 0));
    const others = graph.allowsUnstated ? graph.membersOf(member.side === left ? right : left) : [];
    const partners = [...new Set([...named.map((pair) => partnerOf(member, pair)), ...others])].filter(
      (each) => each !== member,
    );
    const chip = (partner) => pairChip(graph, graph.pair(member, partner), partner, this);
    const render = (page) => html("div", { class: "chips" }, page.map(chip));
    return pager({ label: "pairs", items: partners, pageSize: PAGE_SIZE, textsOf: ({ id }) => [id], render });
  }
}
