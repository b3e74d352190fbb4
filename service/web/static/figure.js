// The drawing with its legend, kept in step with the highlight, the table's page and the width of the screen.

import { fill, html, svg } from "./dom.js";
import { drawingOf } from "./drawing.js";
import { grouped } from "./phrases.js";
import { sceneOf } from "./scene.js";

export class Figure {
  #graph;
  #ask;
  #canvas = html("div");
  #caption = html("figcaption");
  #state = { highlight: null, listed: [], width: 0 };
  element = html("figure", {}, this.#canvas, this.#caption);

  constructor(graph, ask) {
    this.#graph = graph;
    this.#ask = ask;
    // Drawing changes the height, which an observer may not do within its own frame.
    new ResizeObserver(() => requestAnimationFrame(() => this.#fit())).observe(this.#canvas);
  }

  /** Takes a new `highlight`, or the assignments that the table has `listed`. */
  update(change) {
    const { highlight, listed, width } = Object.assign(this.#state, change);
    if (!highlight || width === 0) return;
    const scene = sceneOf(this.#graph, highlight, listed);
    const focused = this.#canvas.querySelector(":focus")?.dataset.index;
    fill(this.#canvas, drawingOf(scene, width, this.#ask));
    fill(this.#caption, legendOf(scene, highlight, this.#graph.words), this.#omissions(scene));
    if (focused) this.#canvas.querySelector(`[data-index="${focused}"]`)?.focus({ preventScroll: true });
  }

  #fit() {
    const width = this.#canvas.clientWidth;
    if (width !== this.#state.width) this.update({ width });
  }

  #omissions(scene) {
    const { members, assignments, knowsAllowed } = this.#graph;
    const sentences = [];
    if (scene.members.length < members.length) {
      sentences.push(`The drawing shows ${scene.members.length} of ${grouped(members.length)} members.`);
      if (assignments.length > 0) sentences.push("Page or search the table of assignments to see others.");
    }
    if (!knowsAllowed) sentences.push("The instance is too long to draw its unused pairs.");
    return sentences.length > 0 && html("p", { class: "note" }, sentences.join(" "));
  }
}

/** Explains only what the scene holds. */
function legendOf(scene, highlight, words) {
  const tones = new Set([
    ...scene.links.map((link) => link.tone),
    ...scene.members.flatMap((member) => [scene.marks.get(member)?.tone, member.isUnassigned && "unassigned"]),
    scene.sets.length > 0 && "odd-set",
  ]);
  const entries = [
    ["assigned", scene.links.some((link) => link.cost) ? `Assigned, with its ${words.cost}` : "Assigned"],
    ["allowed", "Allowed, not used"],
    ["unassigned", "Unassigned"],
    ...highlight.legend,
  ].filter(([tone]) => tones.has(tone));
  const items = entries.map(([tone, meaning]) => html("li", {}, swatch(tone), meaning));
  return html("ul", { class: "legend", "aria-label": "Legend" }, items);
}

function swatch(tone) {
  return svg("svg", { class: "swatch", viewBox: "-12 -8 24 16", "aria-hidden": "true" }, sample(tone));
}

function sample(tone) {
  if (tone === "assigned" || tone === "allowed") return svg("line", { class: tone, x1: -10, x2: 10 });
  if (tone === "odd-set") return svg("path", { class: tone, d: "M-4,0H4", "stroke-width": 16 });
  return svg("g", { class: tone }, svg("circle", { class: "dot", r: 6 }));
}
