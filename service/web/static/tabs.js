// Tabs, by the WAI-ARIA pattern. A panel is built when it is first shown.

import { fill, html } from "./dom.js";

/** Each tab is `{title, view}`. `bookmark.tab` holds the title last chosen. */
export function tabsView(label, tabs, bookmark) {
  const panel = html("div", { role: "tabpanel" });
  const built = new Map();
  const buttons = tabs.map(({ title }, at) => html("button", { role: "tab", click: () => choose(at), keydown }, title));

  function show(at) {
    for (const [other, button] of buttons.entries()) {
      button.setAttribute("aria-selected", other === at);
      button.tabIndex = other === at ? 0 : -1;
    }
    if (!built.has(at)) built.set(at, html("div", {}, tabs[at].view()));
    panel.setAttribute("aria-label", tabs[at].title);
    fill(panel, built.get(at));
  }

  function choose(at) {
    bookmark.tab = tabs[at].title;
    show(at);
    buttons[at].focus();
  }

  function keydown(event) {
    const at = buttons.indexOf(event.target);
    const next = { ArrowRight: at + 1, ArrowLeft: at - 1, Home: 0, End: -1 }[event.key];
    if (next === undefined) return;
    event.preventDefault();
    choose((next + tabs.length) % tabs.length);
  }

  show(
    Math.max(
      0,
      tabs.findIndex(({ title }) => title === bookmark.tab),
    ),
  );
  const list = html("div", { class: "tabs", role: "tablist", "aria-label": label }, buttons);
  return html("section", { class: "card", "aria-label": label }, list, panel);
}
