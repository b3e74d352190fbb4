// The named request examples of an operation in the spec.

import { fill, html } from "./dom.js";
import { laidOut } from "./json.js";

/** Lists them in the select, and calls `show` with the text of the first and of each one picked. */
export function offerExamples(select, operation, width, show) {
  const { examples } = operation.requestBody.content["application/json"];
  const showPicked = () => show(laidOut(JSON.stringify(examples[select.value].value), width));
  fill(select, Object.entries(examples).map(([name, { summary }]) => html("option", { value: name }, summary)));
  select.addEventListener("change", showPicked);
  showPicked();
}
