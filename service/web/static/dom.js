// Builds elements. A string always becomes a text node, so nothing in a request or an answer can become markup.

const SVG = "http://www.w3.org/2000/svg";

/** A function among the attributes listens to the event of its name. Attributes and children may be absent. */
export function html(tag, attributes = {}, ...children) {
  return dress(document.createElement(tag), attributes, children);
}

export function svg(tag, attributes = {}, ...children) {
  return dress(document.createElementNS(SVG, tag), attributes, children);
}

export function fill(element, ...children) {
  element.replaceChildren(...children.flat(Infinity).filter(isPresent));
  return element;
}

export function byId(id) {
  return document.getElementById(id);
}

export function card(title, ...children) {
  return html("section", { class: "card", "aria-label": title }, html("h2", {}, title), children);
}

/** The page's policy forbids a `style` attribute, but not properties set by a script. */
export function styled(element, properties) {
  for (const [name, value] of Object.entries(properties)) element.style.setProperty(name, value);
  return element;
}

export function labelled(label, control) {
  return html("label", { class: "field" }, html("span", {}, label), control);
}

/** `options` are `[value, text]`, and `change` gets the value. */
export function select(options, chosen, change, attributes = {}) {
  const items = options.map(([value, text]) => html("option", { value, selected: value === chosen && "" }, text));
  return html("select", { ...attributes, change: ({ target }) => change(target.value) }, items);
}

export function table(label, headings, rows) {
  const head = html(
    "tr",
    {},
    headings.map((heading) => html("th", { scope: "col" }, heading)),
  );
  const body = rows.map((cells) =>
    html(
      "tr",
      {},
      cells.map((cell) => html("td", {}, cell)),
    ),
  );
  return html("table", { "aria-label": label }, html("thead", {}, head), html("tbody", {}, body));
}

function dress(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name, value);
    else if (isPresent(value)) element.setAttribute(name, value);
  }
  return fill(element, children);
}

function isPresent(value) {
  return value !== undefined && value !== null && value !== false;
}
