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
  ["workers", "Among the people"],
  ["tasks", "Among the tasks"],
];

/** `change` gets the corrected layout. */
export function rulesView(layout, hasPreferences, change) {
  const fields = layout.instance ?? {};
  const setField = (key, value) => change({ ...layout, instance: { ...fields, [key]: value } });
  const choice = (label, key, options) =>
    labelled(
      label,
      select(options, fields[key] ?? "", (value) => setField(key, value || undefined), { name: key }),
    );
  const number = (label, name, value, placeholder, set) => {
    const onChange = ({ target }) => set(target.value === "" ? undefined : target.valueAsNumber);
    return labelled(label, html("input", { type: "number", min: 0, name, value, placeholder, change: onChange }));
  };
  const limit = (label, side, end, placeholder) => {
    const key = `${side}_defaults`;
    return number(label, `${key}.${end}`, fields[key]?.[end], placeholder, (value) =>
      setField(key, { ...fields[key], [end]: value }),
    );
  };
  const range = (legend, side) =>
    html(
      "fieldset",
      { class: "fields-row" },
      html("legend", {}, legend),
      limit("At least", side, "min", "0"),
      limit("At most", side, "max", "1"),
    );
  const setValues = (values) => change({ ...layout, values: values || undefined });
  return html(
    "section",
    { class: "rules", "aria-label": "Rules" },
    html("h3", {}, "Rules ", html("span", { class: "note" }, "for everyone whose row does not say otherwise")),
    html(
      "div",
      { class: "fields-row" },
      range("Tasks for each person", "worker"),
      range("People for each task", "task"),
    ),
    html(
      "div",
      { class: "fields-row" },
      (!hasPreferences || layout.values) &&
        labelled("The numbers are", select(VALUES, layout.values ?? "", setValues, { name: "values" })),
      hasPreferences && choice("Aim for", "rank_costs", RANK_ORDERS),
      choice("Share evenly", "even", EVEN),
      number("Seconds to search", "time_limit", fields.time_limit, "30", (value) => setField("time_limit", value)),
    ),
  );
}
