// Reads and lays out JSON as text, because a JavaScript number would round long prices and 64-bit ids.

const STRING = String.raw`"[^"\\]*(?:\\.[^"\\]*)*"`;
const STRING_OR_NUMBER = new RegExp(String.raw`${STRING}|-?\d[\d.eE+-]*`, "g");
const TOKEN = new RegExp(String.raw`${STRING}|[{}[\],:]|[^\s{}[\],:"]+`, "g");
const WRAPPED_NUMBER = /\{"\\u0000":"(-?\d[\d.eE+-]*)"\}/g;

/** Each number comes back as the string of its digits. To the service, too, 1 and "1" are the same. */
export function parseExact(text) {
  return JSON.parse(text.replace(STRING_OR_NUMBER, (token) => (token[0] === '"' ? token : `"${token}"`)));
}

/** A document to change and then give to `written`. Its numbers are opaque, and so keep their digits. */
export function editable(text) {
  return JSON.parse(text.replace(STRING_OR_NUMBER, (token) => (token[0] === '"' ? token : `{"\\u0000":"${token}"}`)));
}

export function written(document) {
  return JSON.stringify(document).replace(WRAPPED_NUMBER, "$1");
}

/** An id or a number of an editable document, as text. Undefined for a list or an object. */
export function textOf(value) {
  return typeof value === "object" ? value?.["\0"] : String(value);
}

/** Indents valid JSON, and keeps on one line whatever fits in `width` characters. */
export function laidOut(text, width) {
  function lines(value, indent) {
    const flat = oneLine(value);
    if (!value.items?.length || indent.length + flat.length <= width) return flat;
    const inner = value.items.map((item) => `${indent}  ${lines(item, `${indent}  `)}`);
    return `${labelOf(value)}${value.token}\n${inner.join(",\n")}\n${indent}${value.closer}`;
  }
  return lines(outline(text), "");
}

/** The start and end in valid JSON of what a pointer names, or else of the nearest value around it. */
export function spanOf(text, pointer) {
  let value = outline(text);
  for (const escaped of pointer.split("/").slice(1)) {
    const step = escaped.replaceAll("~1", "/").replaceAll("~0", "~");
    const inner = value.items?.find((item, index) => (item.key ? JSON.parse(item.key) : String(index)) === step);
    if (!inner) break;
    value = inner;
  }
  return [value.start, value.end];
}

/** A tree of values, each with its first token and its place in the text. */
function outline(text) {
  const open = [{ items: [] }];
  let key;
  for (const { 0: token, index } of text.matchAll(TOKEN)) {
    const { items } = open.at(-1);
    if (token === ":") key = items.pop().token;
    else if (token === "}" || token === "]") Object.assign(open.pop(), { closer: token, end: index + 1 });
    else if (token !== ",") {
      const value = { key, token, start: index, end: index + token.length };
      items.push(value);
      if (token === "{" || token === "[") open.push(Object.assign(value, { items: [] }));
      key = undefined;
    }
  }
  return open[0].items[0];
}

function oneLine(value) {
  return labelOf(value) + value.token + (value.items ? value.items.map(oneLine).join(", ") + value.closer : "");
}

function labelOf(value) {
  return value.key ? `${value.key}: ` : "";
}
