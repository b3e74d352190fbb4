// The form that changes one member's limits.

import { html, labelled } from "./dom.js";
import { rangeOf } from "./loads.js";

/** `apply` gets the member's new fields, and the same in words. A node of a pool has no limits to change. */
export function limitsForm(member, apply) {
  const controls = controlsOf(member);
  if (controls.length === 0) return null;

  function submit(event) {
    event.preventDefault();
    const stated = controls.filter(({ input }) => input.type === "checkbox" || input.value !== "");
    const text = stated.map(({ label, input }) => `${label.toLowerCase()} ${spelt(valueOf(input))}`).join(", ");
    apply(Object.fromEntries(controls.map(({ field, input }) => [field, valueOf(input)])), text || "no limits");
  }

  const fields = controls.map(({ label, input }) => labelled(label, input));
  return html("form", { class: "fields-row", submit }, fields, html("button", {}, "Change and solve again"));
}

function controlsOf(member) {
  const { side, fields } = member;
  const { min, max } = rangeOf(member);
  const number = (field, label, value, attributes) => {
    const shown = value === Infinity ? undefined : value;
    return { field, label, input: html("input", { type: "number", min: 0, value: shown, ...attributes }) };
  };
  if (!side.fields.max) return [];
  if (!side.fields.min) {
    const required = html("input", { type: "checkbox", checked: fields.required === true && "" });
    return [
      number("sections", "Sections", max, { required: "" }),
      { field: "required", label: "Required", input: required },
    ];
  }
  const unit = side.fields.hours;
  const hours = [
    [`min_${unit}`, `Fewest ${unit}`],
    [`max_${unit}`, `Most ${unit}`],
  ];
  return [
    number(side.fields.min, "At least", min),
    number(side.fields.max, "At most", max, { placeholder: "no limit" }),
    ...hours
      .filter(([field]) => fields[field])
      .map(([field, label]) => number(field, label, fields[field], { step: "any" })),
  ];
}

function valueOf(input) {
  if (input.type === "checkbox") return input.checked;
  return input.value === "" ? null : input.valueAsNumber;
}

function spelt(value) {
  return { true: "yes", false: "no" }[value] ?? value;
}
