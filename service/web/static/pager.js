// Shows a list of any length one page at a time, with a search once it has more than one page.

import { fill, html } from "./dom.js";
import { grouped } from "./phrases.js";

/**
 * `render` makes the content for a page of items, and `textsOf` gives the texts by which an item is found. A pager
 * that is given the `bookmark` of an earlier one opens at the same search and page.
 */
export function pager({ label, items, pageSize, textsOf, render, bookmark = {} }) {
  if (items.length <= pageSize) return render(items);
  const content = html("div");
  const position = html("span", { class: "note", role: "status" });
  const turner = (text, step) =>
    html("button", { "aria-label": `${text} page of ${label}`, click: () => show(start + step) }, text);
  const [previous, next] = [turner("Previous", -pageSize), turner("Next", pageSize)];
  let found = items;
  let start = 0;

  function show(first) {
    if (first < 0 || (first > 0 && first >= found.length)) return;
    start = bookmark.start = first;
    const end = Math.min(start + pageSize, found.length);
    fill(content, render(found.slice(start, end)));
    fill(position, end > 0 ? `${grouped(start + 1)}–${grouped(end)} of ${grouped(found.length)}` : "None found");
    // A button that is really disabled would drop the keyboard's focus.
    previous.setAttribute("aria-disabled", start === 0);
    next.setAttribute("aria-disabled", end === found.length);
  }

  function search(typed, first = 0) {
    const wanted = (bookmark.typed = typed).toLowerCase();
    found =
      wanted === "" ? items : items.filter((item) => textsOf(item).some((text) => text.toLowerCase().includes(wanted)));
    show(first < found.length ? first : 0);
  }

  search(bookmark.typed ?? "", bookmark.start);
  const field = html("input", { type: "search", placeholder: "Find a name", "aria-label": `Search ${label}` });
  field.value = bookmark.typed;
  field.addEventListener("input", () => search(field.value));
  return [html("div", { class: "actions pager" }, field, position, previous, next), content];
}
