// Places the members of a scene: two columns for two sides, and a ring for a pool.
//
// A layout has the `height` of the drawing, the `margin` left for labels, and `places`: a Map from each member to its
// `{x, y, outward}`, where outward is -1 if its label goes to the left and 1 if to the right.

const TOP = 46;
const BOTTOM = 30;
const WIDEST_SPAN = 420;

export function layoutOf(scene, width) {
  const margin = Math.max(Math.min(width * 0.32, 190), (width - WIDEST_SPAN) / 2);
  const reach = width / 2 - margin;
  const { span, places } = (scene.words.isPool ? ring : columns)(scene, width / 2, reach);
  return { height: TOP + span + BOTTOM, margin, places };
}

function columns({ words, members }, centre, reach) {
  const sides = words.sides.map(({ one }) => members.filter((member) => member.side.one === one));
  const rows = Math.max(...sides.map((side) => side.length), 1);
  const span = (rows - 1) * (rows <= 6 ? 64 : 38);
  const places = new Map();
  for (const [column, side] of sides.entries()) {
    const outward = column === 0 ? -1 : 1;
    for (const [row, member] of side.entries()) {
      const down = rows === 1 ? 0 : (row + (rows - side.length) / 2) / (rows - 1);
      places.set(member, { x: centre + outward * reach, y: TOP + down * span, outward });
    }
  }
  return { span, places };
}

/** Down the right half of an ellipse and up the left, at even heights so that the labels never meet. */
function ring(scene, centre, reach) {
  const ordered = ringOrder(scene);
  const onTheRight = Math.ceil(ordered.length / 2);
  const span = Math.max(onTheRight - 1, 0) * (onTheRight <= 4 ? 96 : 54);
  const places = new Map();
  for (const [at, member] of ordered.entries()) {
    const outward = at < onTheRight ? 1 : -1;
    const [row, rows] = outward === 1 ? [at, onTheRight] : [ordered.length - 1 - at, ordered.length - onTheRight];
    const down = onTheRight === 1 ? 0.5 : (row + (onTheRight - rows) / 2) / (onTheRight - 1);
    const bulge = Math.sqrt(1 - (1.8 * (down - 0.5)) ** 2);
    places.set(member, { x: centre + outward * reach * bulge, y: TOP + down * span, outward });
  }
  return { span, places };
}

/** Partners side by side where possible, and each odd set in one stretch, so that its outline holds nobody else. */
function ringOrder({ members, links, sets }) {
  const partners = links.filter((link) => link.uses > 0).flatMap(({ left, right }) => [left, right]);
  let ordered = [...new Set([...partners, ...members])];
  for (const set of sets) {
    const isInside = (member) => set.members.includes(member);
    const outside = ordered.filter((member) => !isInside(member));
    ordered = [...ordered.filter(isInside), ...outside];
  }
  return ordered;
}
