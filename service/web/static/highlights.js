// Turns each proof of an answer, or its blocking group, into marks for the drawing and words for its legend.
//
// A highlight has a `title` and an `argument` in prose, and:
//   marks    a Map from a member to its `{tone, note}`; a tone is a class in drawing.css
//   pairs    `{left, right, tone}` for the pairs that it names
//   sets     odd sets `{members, inner, matters}`, where `inner` holds the indexes of earlier sets
//   legend   `[tone, meaning]`
//   rules    `[name, value]` for its table, whose second column is headed `heading`

import { counted, grouped, listing } from "./phrases.js";

const NAMED_IN_A_SET = 12;

const PROOFS = {
  objective: {
    title: "Best objective",
    claim: (bound) => `no plan of this size has an objective better than ${bound}`,
    marked: "Member with a price",
    argument: ({ bound, gap }) =>
      `Each rule has a price, and together the prices give a bound of ${bound} that no valid plan can beat. ` +
      (gap === "0" ? "This plan reaches it." : `This plan is within ${gap} of it.`),
  },
  size: {
    title: "Largest size",
    claim: (bound) => `no plan has more than ${bound} assignments`,
    marked: "In the cover, with its price",
    argument: ({ bound }) =>
      "The priced rules are a cover: each allowed pair counts against one of them, or is used up already. " +
      `That leaves room for ${bound} in all, so no plan is larger.`,
  },
  bottleneck: {
    title: "Best worst pair",
    claim: (bound) => `no plan of this size has a worst value better than ${bound}`,
    marked: "Stands in the way, with its price",
    argument: ({ threshold, bound }) =>
      `The worst value in this plan is ${threshold}. With only better pairs, these prices give a bound of ${bound}. ` +
      "That is below 0, so no such plan of this size exists.",
  },
  even: {
    title: "Most even",
    claim: (bound) => `no plan of this size has a sum of squared loads below ${bound}`,
    marked: "Member with a price",
    argument: ({ bound }) => `These prices show that no plan of this size has a sum of squared loads below ${bound}.`,
  },
  fair: { title: "Fairest", claim: (bound) => `no plan of this size has a worst total better than ${bound}` },
  infeasible: { title: "No plan", claim: () => "no plan keeps all of these rules", tone: "need" },
};

export function highlightsOf(graph, answer) {
  if (answer.blocking && !answer.certificate.infeasible?.steps) return [blockingHighlight(graph, answer.blocking)];
  const given = Object.keys(PROOFS).filter((name) => answer.certificate[name]);
  return given.map((name) => {
    const proof = answer.certificate[name];
    return (proof.steps ? treeHighlight : proofHighlight)(graph, proof, PROOFS[name]);
  });
}

/** The answer to "why is this member unassigned?". */
export function reasonHighlight(graph, member, { group, places }) {
  const marks = new Map([[member, { tone: "need", note: "asked about" }]]);
  const rivals = graph.membersIn(group).filter((rival) => rival !== member);
  for (const rival of rivals) marks.set(rival, { tone: "need", note: "competes" });
  for (const place of graph.membersIn(places)) marks.set(place, { tone: "limit", note: "contested" });
  const legend = [
    ["need", rivals.length > 0 ? "Cannot all be served" : "Asked about"],
    ["limit", "What they compete for"],
  ];
  return { marks, pairs: [], sets: [], legend };
}

function proofHighlight(graph, proof, { title, marked, argument }) {
  const priced = graph.words.sides.flatMap((side) =>
    Object.entries(proof[side.many] ?? {}).map(([id, price]) => [graph.member(side, id), price]),
  );
  const oddSets = proof.odd_sets ?? [];
  const sets = oddSets.map(({ nodes, sets: inner, price }) => ({
    members: graph.membersIn({ nodes }),
    inner: inner.map(Number),
    matters: price !== "0",
  }));
  return {
    title,
    argument: argument(proof),
    marks: new Map(priced.map(([member, price]) => [member, { tone: "priced", note: `price ${price}` }])),
    pairs: [],
    sets,
    legend: [
      ["priced", marked],
      ["odd-set", "Priced odd set: it holds at most half its size in pairs, rounded down"],
    ],
    heading: "Price",
    rules: [
      ...(proof.per_pair ? [["each assignment (per_pair)", proof.per_pair]] : []),
      ...oddSets.map((set, index) => [oddSetName(set, index), set.price]),
      ...priced.map(([{ side, id }, price]) => [`${side.one} ${id}`, price]),
      ...Object.entries(proof.quotas ?? {}).map(([id, price]) => [`quota ${id}`, price]),
      ...(proof.slots ?? []).map(({ price, ...rule }) => [ruleName(rule), price]),
    ],
  };
}

/** A tree has other prices at each leaf, so only the rules that it rests on are shown. */
function treeHighlight(graph, { bound, steps, priced = [], schedules = [] }, { title, claim, tone = "priced" }) {
  const rules = [
    ...priced.map(({ exponent, ...rule }) => ({ rule, role: "priced" })),
    ...schedules.flatMap((schedule) => schedule.rules.map((rule) => ({ rule, role: "kept exactly" }))),
  ];
  const named = ({ rule }) =>
    graph.words.sides.filter(({ one }) => one in rule).map((side) => graph.member(side, rule[side.one]));
  const cases = 1 + steps.filter((step) => "split" in step).length;
  const opening = cases > 1 ? `The search split the plans into ${grouped(cases)} cases. In each, prices` : "Prices";
  return {
    title,
    argument: `${opening} on these rules show that ${claim(bound)}.`,
    marks: new Map(rules.flatMap(named).map((member) => [member, { tone, note: "in the proof" }])),
    pairs: [],
    sets: [],
    legend: [[tone, "The proof uses one of its rules"]],
    heading: "How it is used",
    rules: rules.map(({ rule, role }) => [ruleName(rule), role]),
  };
}

function blockingHighlight(graph, { needs, limits, odd_groups: groups = [] }) {
  const entries = [
    ...needs.map(({ min, ...rule }) => ({ rule, tone: "need", note: `needs ${min}` })),
    ...limits.map(({ max, ...rule }) => ({ rule, tone: "limit", note: `at most ${max}` })),
  ];
  const marks = new Map();
  const pairs = [];
  for (const { rule, tone, note } of entries) {
    const pair = graph.pairIn(rule);
    const side = graph.words.sides.find(({ one }) => one in rule);
    if (pair) pairs.push({ ...pair, tone });
    else if (side && !("slot" in rule)) marks.set(graph.member(side, rule[side.one]), { tone, note });
  }
  return {
    title: "Blocking group",
    argument: "These rules cannot hold together. One of them must give way, or more pairs must be allowed.",
    marks,
    pairs,
    sets: groups.map((nodes) => ({ members: graph.membersIn({ nodes }), inner: [], matters: true })),
    legend: [
      ["need", "A minimum or pin that asks too much"],
      ["limit", "A maximum in its way"],
      ["odd-set", "Odd group: one member needs a partner outside"],
    ],
    heading: "Range",
    rules: entries.map(({ rule, note }) => [ruleName(rule), note]),
  };
}

function ruleName(rule) {
  if (rule.size) return "the size";
  if ("a" in rule) return `pair ${rule.a}, ${rule.b}`;
  if (rule.sum) return `a sum of ${counted(rule.sum.length, "variable")}`;
  const spelt = (value) => (typeof value === "object" ? `(${Object.values(value).map(spelt).join(", ")})` : value);
  const part = ([kind, value]) => (kind === "rule" ? value : `${kind.replaceAll("_", " ")} ${spelt(value)}`);
  return Object.entries(rule).map(part).join(", ");
}

function oddSetName({ nodes, sets }, index) {
  return `odd set ${index}: ${listing([...sets.map((inner) => `set ${inner}`), ...nodes], NAMED_IN_A_SET)}`;
}
