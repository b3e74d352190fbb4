// Replaces a form's content without getting in the way of someone who is using it.

import { fill } from "./dom.js";

export class Redrawn {
  #element;
  #waiting; // content that is held back until a click or an entry is complete
  #isTyping = false;
  #isPressing = false;

  constructor(element) {
    this.#element = element;
    const resume = () => setTimeout(() => this.#draw());
    const on = (target, events, note) => {
      for (const event of events) target.addEventListener(event, () => resume(note()));
    };
    on(element, ["input"], () => (this.#isTyping = true));
    on(element, ["change", "focusout"], () => (this.#isTyping = false));
    on(document, ["pointerdown"], () => (this.#isPressing = true));
    on(document, ["pointerup", "pointercancel", "change", "keydown"], () => (this.#isPressing = false));
  }

  /** Marks what is shown as out of date. */
  expire() {
    this.#waiting = undefined;
    this.#element.setAttribute("aria-busy", true);
  }

  show(content) {
    this.#waiting = [content];
    this.#draw();
  }

  /** Keeps the focus, and what is scrolled or unfolded. */
  #draw() {
    if (!this.#waiting || this.#isTyping || this.#isPressing) return;
    const element = this.#element;
    const all = (selector) => [...element.querySelectorAll(selector)];
    const active = element.contains(document.activeElement) ? document.activeElement : null;
    const keyOf = (control) => control.name || control.textContent;
    const namesakes = () => all("[name], summary").filter((control) => active && keyOf(control) === keyOf(active));
    const position = namesakes().indexOf(active);
    const scrolls = all(".grid").map((grid) => grid.scrollLeft);
    const unfolded = all("details").map((details) => details.open);
    fill(element, this.#waiting);
    this.#waiting = undefined;
    element.removeAttribute("aria-busy");
    for (const [at, grid] of all(".grid").entries()) grid.scrollLeft = scrolls[at] ?? 0;
    for (const [at, details] of all("details").entries()) details.open = unfolded[at] ?? false;
    if (!active) return;
    const successor = namesakes()[position] ?? element;
    successor.focus({ preventScroll: true });
    if (successor.tagName === "INPUT") successor.select();
  }
}
