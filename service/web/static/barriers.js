// Why the instance rules a pair out before anything is solved.

import { intervalsOf, overlap } from "./times.js";

/** A sentence, or nothing if the pair is allowed. */
export function barrierOf({ instance, knowsAllowed, allowsUnstated }, pair) {
  const { left, right, cost } = pair;
  if (pair.uses > 0 || !knowsAllowed) return undefined;
  if (pair.isBanned) return "This pair is banned.";
  if (!pair.isStated && !allowsUnstated) return `${right.id} is not among those that ${left.id} may be given.`;
  const missing = right.fields.requires?.find((tag) => !left.fields.tags?.includes(tag));
  if (missing !== undefined) return `${left.id} lacks “${missing}”, which ${right.id} requires.`;
  if (isUnavailable(left.fields.unavailable ?? [], right.fields)) return `${left.id} is unavailable for ${right.id}.`;
  const [least, most] = [instance.min_pair_cost ?? -Infinity, instance.max_pair_cost ?? Infinity].map(Number);
  if (Number(cost) < least || Number(cost) > most) return `Its cost of ${cost} is outside the limits for a pair.`;
  return undefined;
}

function isUnavailable(absences, { slot, times }) {
  if (absences.includes(slot)) return true;
  const away = intervalsOf(absences.filter((absence) => typeof absence === "object"));
  return intervalsOf(times).some((interval) => away.some((other) => overlap(interval, other)));
}
