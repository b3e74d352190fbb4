// The named request examples of an operation in the spec.

import { html } from "./dom.js";
import { laidOut } from "./json.js";

/** Lists them in the select, and calls `show` with the text of the first and of each one picked. */
export function offerExamples(select, operation, width, show) {
  const { examples } = Object.values(operation.requestBody.content).find((body) => body.examples);
  const textOf = (value) => (typeof value === "string" ? value : laidOut(JSON.stringify(value), width));
  const showPicked = () => show(textOf(examples[select.value].value));
  select.append(...Object.entries(examples).map(([name, { summary }]) => html("option", { value: name }, summary)));
  [select.value] = Object.keys(examples);
  select.addEventListener("change", showPicked);
  showPicked();
}
