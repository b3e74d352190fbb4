// The reader's pins, bans and limits. They lie over the instance, so they outlive a correction to it.

import { fill, html } from "./dom.js";
import { endsOf } from "./instance.js";
import { editable, textOf, written } from "./json.js";

export class Changes {
  #element;
  #onUndo;
  #changes = new Map(); // by what they are about; each has a `text`, and `apply` for an editable instance

  constructor(element, onUndo) {
    this.#element = element;
    this.#onUndo = onUndo;
  }

  /** The instance with the changes made. Text that is not an instance is left for the service to refuse. */
  appliedTo(text) {
    if (this.#changes.size === 0) return text;
    try {
      const instance = editable(text.trim());
      for (const { apply } of this.#changes.values()) apply(instance);
      return written(instance);
    } catch {
      return text;
    }
  }

  has(pair) {
    return this.#changes.has(keyOf(pair));
  }

  /** `field` is "pinned" or "forbidden". */
  decide(words, pair, field) {
    const ids = [pair.left.id, pair.right.id];
    function isThis(entry) {
      const ends = endsOf(entry, words).map(textOf);
      return ids.every((id, at) => (words.isPool ? ends.includes(id) : ends[at] === id));
    }
    function apply(instance) {
      for (const list of ["pinned", "forbidden"]) instance[list] &&= instance[list].filter((entry) => !isThis(entry));
      instance[field] = [...(instance[field] ?? []), ids];
    }
    this.#set(keyOf(pair), `${field === "pinned" ? "Pinned" : "Banned"}: ${ids.join(" with ")}`, apply);
  }

  /** Gives one member these fields. `peers` are the ids of its side, for an instance that does not list them. */
  limit({ side, id }, fields, text, peers) {
    function apply(instance) {
      instance[side.many] = (instance[side.many] ?? peers).map((entry) => {
        const own = textOf(entry) === undefined ? entry : { id: entry };
        return textOf(own.id) === id ? { ...own, ...fields } : entry;
      });
    }
    this.#set(`${side.one} ${id}`, `${id}: ${text}`, apply);
  }

  undo(pair) {
    this.#remove(keyOf(pair));
  }

  clear() {
    this.#changes.clear();
    this.#render();
  }

  #set(key, text, apply) {
    this.#changes.set(key, { text, apply });
    this.#render();
  }

  #remove(key) {
    this.#changes.delete(key);
    this.#render();
    this.#onUndo();
  }

  #render() {
    const item = ([key, { text }]) =>
      html("li", {}, text, html("button", { "aria-label": `Undo ${text}`, click: () => this.#remove(key) }, "Undo"));
    this.#element.hidden = this.#changes.size === 0;
    fill(this.#element, html("h3", {}, "Your changes"), html("ul", { class: "items" }, [...this.#changes].map(item)));
  }
}

function keyOf({ left, right }) {
  return JSON.stringify([left.id, right.id]);
}
