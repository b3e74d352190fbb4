// The instance's text. A long one is held outside the text area, which would take seconds to lay it out.

import { laidOut, spanOf } from "./json.js";
import { grouped } from "./phrases.js";

const LONGEST_EDITED = 200_000;
const PREVIEWED = 2_000;

export class Editor {
  #area;
  #note;
  #held = null;

  constructor(area, note) {
    this.#area = area;
    this.#note = note;
    area.addEventListener("paste", (event) => this.#paste(event));
  }

  get text() {
    return this.#held ?? this.#area.value;
  }

  set text(text) {
    const isLong = text.length > LONGEST_EDITED;
    this.#held = isLong ? text : null;
    this.#area.value = isLong ? `${text.slice(0, PREVIEWED)}…` : text;
    this.#area.readOnly = isLong;
    this.#note.textContent = isLong ? `Too long to edit here. All ${grouped(text.length)} characters are sent.` : "";
  }

  /** Takes JSON on one line, and indents it if it is short enough to edit. */
  layOut(text, width) {
    this.text = text === "" || text.length > LONGEST_EDITED ? text : laidOut(text, width);
  }

  async open(file) {
    try {
      const bytes = new Uint8Array(await file.arrayBuffer());
      const encoding = { 0xff: "utf-16le", 0xfe: "utf-16be" }[bytes[0]] ?? "utf-8";
      this.text = new TextDecoder(encoding, { fatal: true }).decode(bytes);
    } catch {
      this.text = "";
      this.#note.textContent = `${file.name} cannot be read as UTF-8 or UTF-16 text.`;
    }
  }

  /** Whether the text area shows all of this text, so that places in it can be selected. */
  shows(text) {
    return this.#area.value === text;
  }

  /** Selects the value at a JSON pointer, or the character at a line and column. */
  select({ pointer, line, column }) {
    const area = this.#area;
    const [start, end] = pointer ? spanOf(area.value, pointer) : characterAt(area.value, line, column);
    area.setSelectionRange(start, start);
    area.focus();
    area.setSelectionRange(start, end);
  }

  #paste(event) {
    const { value, selectionStart, selectionEnd } = this.#area;
    const pasted = event.clipboardData.getData("text");
    if (this.#held === null && pasted.length <= LONGEST_EDITED) return;
    event.preventDefault();
    this.text = this.#held === null ? value.slice(0, selectionStart) + pasted + value.slice(selectionEnd) : pasted;
  }
}

/** The service counts columns in code points, and a text area in UTF-16 units. */
function characterAt(text, line, column) {
  const lines = text.split("\n").slice(0, line);
  const before = [...lines.pop()].slice(0, column - 1).join("");
  const start = [...lines, before].join("\n").length;
  return [start, start + 1];
}
