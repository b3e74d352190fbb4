// Draws a scene as SVG, one unit to the pixel, so that its text keeps its size on a narrow screen.

import { svg } from "./dom.js";
import { layoutOf } from "./layout.js";
import { capitalised, shortened } from "./phrases.js";

const DOT = 8;
const LABEL_GAP = 24;
const CHARACTER_WIDTH = 7.2;
const LONGEST_COST = 10;

/** `ask` is called with the unassigned member that the reader picks. */
export function drawingOf(scene, width, ask) {
  const { height, margin, places } = layoutOf(scene, width);
  const characters = Math.floor((margin - LABEL_GAP) / CHARACTER_WIDTH);
  const assigned = scene.links.filter((link) => link.uses > 0);
  const label = "Drawing of the answer. The tables below give the same in text.";
  return svg(
    "svg",
    { class: "drawing", viewBox: `0 0 ${width} ${height}`, role: "group", "aria-label": label },
    svg(
      "g",
      { "aria-hidden": "true" },
      !scene.words.isPool && scene.words.sides.map((side, at) => heading(side, at ? width - margin : margin)),
      scene.sets.map((set) => outline(set, places)),
      scene.links.map((link) => line(link, places)),
      assigned.map((link) => linkLabel(link, places, labelPosition(link, assigned, scene.words))),
    ),
    scene.members.map((member) => dot(member, places.get(member), scene.marks.get(member), characters, ask)),
  );
}

function heading(side, x) {
  return svg("text", { class: "heading", x, y: 16 }, capitalised(side.many));
}

/** The places come in the order of the ring, so the polygon through them is convex. */
function outline({ members, height }, places) {
  const corners = [...places].filter(([member]) => members.includes(member)).map(([, { x, y }]) => `${x},${y}`);
  return svg("path", { class: "odd-set", d: `M${corners.join("L")}Z`, "stroke-width": 28 + 8 * Math.min(height, 2) });
}

function line({ left, right, tone }, places) {
  const [from, to] = [places.get(left), places.get(right)];
  return svg("line", { class: tone, x1: from.x, y1: from.y, x2: to.x, y2: to.y });
}

/** How far along its line a label goes: towards the end where fewer assignments meet. */
function labelPosition(link, assigned, words) {
  if (words.isPool) return 0.5;
  const crowd = (end) => assigned.filter((other) => other[end] === link[end]).length;
  return crowd("left") < crowd("right") ? 0.2 : 0.8;
}

function linkLabel({ left, right, cost, uses }, places, along) {
  const between = (axis) => places.get(left)[axis] * (1 - along) + places.get(right)[axis] * along;
  const text = [cost && shortened(cost, LONGEST_COST), uses > 1 && `×${uses}`].filter(Boolean).join(" ");
  return svg("text", { class: "tag", x: between("x"), y: between("y") }, text);
}

function dot(member, { x, y, outward }, mark, characters, ask) {
  const { side, id, isUnassigned } = member;
  const name = [`${side.one} ${id}`, mark?.note, isUnassigned && "unassigned: ask why"].filter(Boolean).join(", ");
  const note = mark?.note ?? (isUnassigned ? "why?" : "");
  const text = (kind, words, dy) =>
    svg("text", { class: kind, x: outward * LABEL_GAP, y: dy }, shortened(words, characters));
  return svg(
    "g",
    {
      class: ["member", outward < 0 && "leftward", isUnassigned && "unassigned", mark?.tone].filter(Boolean).join(" "),
      transform: `translate(${x} ${y})`,
      "data-index": member.index,
      ...(isUnassigned ? asButton(() => ask(member)) : { role: "img" }),
    },
    svg("title", {}, name),
    svg("circle", { class: "halo", r: 2 * DOT }),
    svg("circle", { class: "dot", r: DOT }),
    text("id", id, note ? -7 : 0),
    note !== "" && text("mark", note, 9),
  );
}

function asButton(press) {
  function keydown(event) {
    if (event.key !== "Enter" && event.key !== " ") return;
    event.preventDefault();
    press();
  }
  return { role: "button", tabindex: 0, click: press, keydown };
}
