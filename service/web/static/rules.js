// What a sheet seldom says: what its numbers mean, the limits for everyone, and what makes a plan best.

import { html, labelled, select } from "./dom.js";

const VALUES = [
  ["", "As the header says"],
  ["costs", "Costs: less is better"],
  ["scores", "Scores: more is better"],
  ["ranks", "Ranks: 1 is best"],
  ["availability", "Availability: 0 forbids"],
];
const RANK_ORDERS = [
  ["", "The best ranks in total"],
  ["greedy", "The most first choices"],
  ["generous", "The fewest last choices"],
];
const EVEN = [
  ["", "No"],
  ["workers", "Among workers"],
  ["tasks", "Among tasks"],
];

/** `change` gets a function from the latest layout to the corrected one. */
export function rulesView(layout, hasPreferences, change) {
  const valueAt = (path) => path.split(".").reduce((holder, key) => holder?.[key], layout);
  const set = (path, value) => change((latest) => withValue(latest, path.split("."), value));

  function choice(label, path, options) {
    return labelled(
      label,
      select(options, valueAt(path) ?? "", (value) => set(path, value || undefined), { name: path }),
    );
  }

  function number(label, path, placeholder) {
    const onChange = ({ target }) => set(path, target.value === "" ? undefined : target.valueAsNumber);
    return labelled(
      label,
      html("input", { type: "number", min: 0, name: path, value: valueAt(path), placeholder, change: onChange }),
    );
  }

  function range(legend, defaults) {
    const ends = [
      number("At least", `instance.${defaults}.min`, "0"),
      number("At most", `instance.${defaults}.max`, "1"),
    ];
    return html("fieldset", { class: "fields-row" }, html("legend", {}, legend), ends);
  }

  return html(
    "section",
    { class: "rules", "aria-label": "Rules" },
    html("h3", {}, "Rules ", html("span", { class: "note" }, "for everyone whose row does not say otherwise")),
    html(
      "div",
      { class: "fields-row" },
      range("Tasks for each worker", "worker_defaults"),
      range("Workers for each task", "task_defaults"),
    ),
    html(
      "div",
      { class: "fields-row" },
      (!hasPreferences || layout.values) && choice("The numbers are", "values", VALUES),
      hasPreferences && choice("Aim for", "instance.rank_costs", RANK_ORDERS),
      choice("Share evenly", "instance.even", EVEN),
      number("Seconds to search", "instance.time_limit", "30"),
    ),
  );
}

function withValue(holder, [key, ...rest], value) {
  return { ...holder, [key]: rest.length > 0 ? withValue(holder?.[key], rest, value) : value };
}
