// Picks what one drawing shows: everything if it fits, and otherwise the part that the reader is looking at.

const MOST_IN_A_COLUMN = 20;
const MOST_IN_A_POOL = 36;
const MOST_MARKED = 8; // of each tone
const MOST_UNASSIGNED = 3; // of each side

/** `listed` holds the assignments on the table's page. */
export function sceneOf(graph, highlight, listed) {
  const members = chosenMembers(graph, highlight, listed);
  const isShown = ({ left, right }) => members.has(left) && members.has(right);
  const assigned = graph.assignments.filter(isShown);
  return {
    words: graph.words,
    members: [...members].sort((first, second) => first.index - second.index),
    marks: highlight.marks,
    links: linksOf(graph.allowedAmong(members), assigned, highlight.pairs.filter(isShown)),
    sets: setsAmong(highlight.sets, members),
  };
}

function chosenMembers(graph, highlight, listed) {
  const { isPool, sides } = graph.words;
  const room = new Map(sides.map((side) => [side.one, isPool ? MOST_IN_A_POOL : MOST_IN_A_COLUMN]));
  const chosen = new Set();

  function choose(members) {
    for (const member of members) {
      if (chosen.has(member) || room.get(member.side.one) === 0) continue;
      room.set(member.side.one, room.get(member.side.one) - 1);
      chosen.add(member);
    }
  }

  const marked = (tone) => [...highlight.marks.keys()].filter((member) => highlight.marks.get(member).tone === tone);
  const ends = (pairs) => pairs.flatMap(({ left, right }) => [left, right]);
  const blocking = [marked("need"), marked("limit"), ends(highlight.pairs)];
  for (const members of blocking) choose(members.slice(0, MOST_MARKED));
  choose(ends(listed));
  for (const side of sides) choose(graph.unassigned.filter((member) => member.side === side).slice(0, MOST_UNASSIGNED));
  for (const members of blocking) choose(members);
  const { length } = graph.members;
  if (chosen.size === 0 || length <= (isPool ? MOST_IN_A_POOL : 2 * MOST_IN_A_COLUMN)) choose(graph.members);
  return chosen;
}

/** One link for each pair, however often it is named. The assigned come last, to be drawn on top. */
function linksOf(allowed, assigned, marked) {
  const links = new Map();

  function linkOf({ left, right }) {
    const key = [left.index, right.index].sort().join();
    if (!links.has(key)) links.set(key, { left, right, uses: 0, tone: "allowed" });
    return links.get(key);
  }

  for (const pair of allowed) linkOf(pair);
  for (const pair of assigned) Object.assign(linkOf(pair), { tone: "assigned", cost: pair.cost, uses: pair.uses });
  for (const pair of marked) linkOf(pair).tone = pair.tone;
  return [...links.values()].sort((first, second) => first.uses - second.uses);
}

/** The odd sets with their members in the scene, inner ones first. `height` counts the outlines inside. */
function setsAmong(sets, members) {
  const whole = [];
  for (const set of sets) {
    const parts = set.inner.map((index) => whole[index]);
    const inside = [...set.members.filter((member) => members.has(member)), ...parts.flatMap((part) => part.members)];
    const height = parts.reduce((most, part) => Math.max(most, part.height + (part.isDrawn ? 1 : 0)), 0);
    const repeatsAPart = parts.some((part) => part.isOutlined && part.members.length === inside.length);
    const isDrawn = set.matters && inside.length > 0 && !repeatsAPart;
    whole.push({ members: inside, height, isDrawn, isOutlined: isDrawn || repeatsAPart });
  }
  return whole.filter((set) => set.isDrawn);
}
