// How much a member has, and how much it may have.

import { html, styled } from "./dom.js";
import { partnerOf, usedPairsOf } from "./graph.js";

const SHOWN_DIGITS = 12; // hides the rounding of a sum of decimal hours

/** The range of a member's number of assignments. No limit is Infinity. */
export function rangeOf({ side, fields }) {
  const { min: minName, max: maxName, hours } = side.fields;
  const min = Number(fields[minName] ?? fields.min ?? 0);
  const isCourse = !minName && maxName;
  if (isCourse) {
    const sections = Number(fields[maxName] ?? 1);
    return { min: fields.required ? sections : 0, max: sections };
  }
  if (maxName in fields) return { min, max: Number(fields[maxName] ?? Infinity) };
  const hasHours = (fields[`min_${hours}`] ?? fields[`max_${hours}`] ?? null) !== null;
  return { min, max: hasHours ? Infinity : Math.max(1, min, Number(fields.min_if_used ?? 0)) };
}

/** A bar for the number of assignments, and one for the hours if the member has a range of those. */
export function loadView(graph, member) {
  const used = usedPairsOf(member);
  const total = (each) => used.reduce((sum, pair) => sum + pair.uses * Number(each(pair)), 0);
  const count = total((pair) => partnerOf(member, pair).fields.seats ?? 1);
  const unit = member.side.fields.hours;
  const [least, most] = [member.fields[`min_${unit}`], member.fields[`max_${unit}`]];
  const max = graph.knowsAllowed ? rangeOf(member).max : Infinity;
  if ((least ?? most ?? null) === null) return bar(count, max, "");
  const hours = Number(total((pair) => pair.hours ?? pair.right.fields[unit] ?? 0).toPrecision(SHOWN_DIGITS));
  return [max < Infinity && bar(count, max, ""), bar(hours, Number(most ?? Infinity), ` ${unit}`)];
}

function bar(amount, max, unit) {
  if (max === Infinity) return html("div", { class: "load" }, `${amount}${unit}`);
  const track = styled(html("span", { class: "bar" }), { "--share": max > 0 ? amount / max : 0 });
  return html("div", { class: "load" }, `${amount} of ${max}${unit}`, track);
}
