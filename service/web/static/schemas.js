// Shows the JSON Schemas of the spec: a type in one line, and an object as a table of fields.

import { html, table } from "./dom.js";
import { grouped } from "./phrases.js";

/** The last step of a `$ref`. */
export function nameOf(reference) {
  return reference.split("/").at(-1);
}

/** A description, whose backticks mark code. */
export function prose(text = "") {
  return text.split("`").map((piece, at) => (at % 2 === 1 ? html("code", {}, piece) : piece));
}

/** The choices of a union, or else the schema alone. "A string or an integer" is one choice: an id. */
export function choicesOf(schema) {
  const choices = (schema.anyOf ?? schema.oneOf)?.flatMap(choicesOf) ?? [schema];
  const isId = JSON.stringify(choices.slice(0, 2)) === '[{"type":"string"},{"type":"integer"}]';
  return isId ? [{ type: "id" }, ...choices.slice(2)] : choices;
}

export function typeView(schema) {
  return html("span", { class: "type" }, typeOf(schema));
}

export function fieldsView(name, { description, properties, required = [], ...rest }) {
  const row = ([field, schema]) => [
    [html("code", {}, field), required.includes(field) && html("span", { class: "required" }, " required")],
    typeView(schema),
    prose(schema.description),
  ];
  const requiredFirst = ([first], [second]) => required.includes(second) - required.includes(first);
  const rows = Object.entries(properties ?? {})
    .sort(requiredFirst)
    .map(row);
  return html(
    "div",
    { class: "fields" },
    description && html("p", {}, prose(description)),
    properties ? table(`Fields of ${name}`, ["Field", "Type", "Meaning"], rows) : typeView(rest),
  );
}

function typeOf(schema) {
  return joined(choicesOf(schema).map(singleType), " | ");
}

function singleType(schema) {
  if (schema.$ref) return html("a", { href: `#schema-${nameOf(schema.$ref)}` }, nameOf(schema.$ref));
  if ("const" in schema) return JSON.stringify(schema.const);
  if (schema.enum) return schema.enum.map((value) => JSON.stringify(value)).join(" | ");
  if (schema.format === "binary" || schema.contentMediaType) return "file";
  if (schema.prefixItems) return ["[", joined(schema.prefixItems.map(typeOf), ", "), "]"];
  if (schema.type === "array") return ["list of ", bracketed(schema.items ?? {})];
  if (typeof schema.additionalProperties === "object") return ["map of ", bracketed(schema.additionalProperties)];
  return (schema.type ?? "any") + rangeOf(schema);
}

function bracketed(schema) {
  return choicesOf(schema).length > 1 || schema.enum ? ["(", typeOf(schema), ")"] : typeOf(schema);
}

function rangeOf({ minimum, exclusiveMinimum, maximum }) {
  if (minimum !== undefined && maximum !== undefined) return ` ${grouped(minimum)} to ${grouped(maximum)}`;
  const limits = [
    ["≥", minimum],
    [">", exclusiveMinimum],
    ["≤", maximum],
  ];
  const stated = limits.filter(([, limit]) => limit !== undefined);
  return stated.map(([sign, limit]) => ` ${sign} ${grouped(limit)}`).join("");
}

function joined(parts, separator) {
  return parts.flatMap((part, at) => (at === 0 ? [part] : [separator, part]));
}
