// The side of the page that solves, and shows what came of it.

import { answerView, planOf } from "./answer.js";
import { Channel } from "./api.js";
import { byId, fill, html } from "./dom.js";
import { Inspector } from "./inspector.js";
import { nearestAnswer } from "./questions.js";
import { refusalView } from "./reply.js";
import { headline } from "./summary.js";
import { workingView } from "./working.js";

const PATIENCE = "A search goes on until it has a proof or reaches its time limit, and then gives its best plan.";

export class Outcome {
  #element = byId("result");
  #channel = new Channel();
  #changes;
  #solveAgain;
  #inspector;
  #lastPlan;
  #bodyToVerify;
  #bookmarks = {};

  /** `bodyToVerify` gives the request that has a plan written as a sheet. */
  constructor(changes, solveAgain, bodyToVerify) {
    this.#bodyToVerify = bodyToVerify;
    this.#changes = changes;
    this.#solveAgain = solveAgain;
  }

  /** Shows a hint in place of an answer, or only tells it to a screen reader. */
  wait(hint, { isSeen = true } = {}) {
    this.#channel.abandon();
    this.#show(hint, hint && isSeen && html("p", { class: "card waiting" }, hint));
  }

  /** The next plan is for other data, so nothing in it has moved. */
  forget() {
    this.#lastPlan = undefined;
    this.#bookmarks = { tab: this.#bookmarks.tab };
  }

  /** `goTo` leads from a refusal to its place in the editor, if the text is there. */
  async solve(text, goTo) {
    this.#show(
      "Solving…",
      html(
        "div",
        { class: "card" },
        workingView("Solving…", () => this.#cancel(), PATIENCE),
      ),
    );
    const reply = await this.#channel.send("/v1/solve", text);
    if (!reply) return;
    if (reply.ok && reply.type.includes("json")) return this.#settle(planOf(text, reply));
    this.#show("", refusalView(reply, goTo));
    if (reply.status === 401) byId("key").focus();
  }

  /** Brings it into view, for a reader whose button has gone or is far away. */
  focus() {
    this.#element.focus({ preventScroll: true });
    const { top } = this.#element.getBoundingClientRect();
    if (top < 0 || top > innerHeight / 2) this.#element.scrollIntoView();
  }

  async #settle(plan) {
    const before = this.#lastPlan && isAboutTheSame(this.#lastPlan.graph, plan.graph) ? this.#lastPlan : undefined;
    if (!before || plan.answer.status !== "optimal") return this.#showPlan(plan, before);
    const working = workingView("Solved. Looking for the fewest moves…", () => this.#showPlan(plan, before));
    this.#show("", html("div", { class: "card" }, working));
    const text = await nearestAnswer(this.#channel, plan, before.answer.assignments);
    if (working.isConnected) this.#showPlan(text ? planOf(plan.instanceText, { ...plan.reply, text }) : plan, before);
  }

  #showPlan(plan, before) {
    this.#channel.abandon();
    const inspector = new Inspector(plan, this.#changes, this.#solveAgain);
    this.#show(
      headline(plan.answer),
      answerView(plan, { before, inspector, bookmarks: this.#bookmarks, bodyToVerify: this.#bodyToVerify }),
    );
    this.#inspector = inspector;
    if (plan.answer.status !== "infeasible") this.#lastPlan = plan;
  }

  #cancel() {
    this.wait("Cancelled. When you are ready, press Solve.");
    byId("solve").focus();
  }

  #show(announcement, content) {
    const hadFocus = this.#element.contains(document.activeElement);
    this.#inspector?.abandon();
    fill(byId("progress"), announcement);
    fill(this.#element, content);
    if (hadFocus) this.focus();
  }
}

/** Moves mean something only between plans with the same members. */
function isAboutTheSame(first, second) {
  const names = ({ words, members }) => JSON.stringify([words, members.map(({ side, id }) => side.one + id).sort()]);
  return names(first) === names(second);
}
