// The three vocabularies. A side has a word for one member, for many, and for its end of an assignment, and `fields`
// has its names for the limits.

const PLAIN = { min: "min", max: "max", hours: "hours" };

const side = (one, fields = PLAIN, end = one) => ({ one, many: `${one}s`, end, fields });

function vocabulary(left, right, cost) {
  const isPool = left.one === right.one;
  return { left, right, cost, isPool, sides: isPool ? [left] : [left, right] };
}

const WORKER_TASK = vocabulary(side("worker"), side("task"), "cost");
const PROFESSOR_COURSE = vocabulary(
  side("professor", { min: "min_load", max: "max_load", hours: "credits" }),
  side("course", { max: "sections", hours: "credits" }),
  "rank",
);
const PAIRING = vocabulary(side("node", {}, "a"), side("node", {}, "b"), "cost");

/** The answer's keys tell, too, when the instance was too long to read. */
export function wordsOf(instance, answer = {}) {
  const holders = [instance, answer.unassigned ?? {}, ...Object.values(answer.certificate ?? {})];
  const has = (...keys) => holders.some((holder) => keys.some((key) => holder?.[key]));
  if (has("professors", "courses")) return PROFESSOR_COURSE;
  return has("nodes", "odd_sets") ? PAIRING : WORKER_TASK;
}
