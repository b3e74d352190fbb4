// Requests to /v1/explain about the plan on the screen.

import { editable, parseExact, written } from "./json.js";
import { movesBetween, planAfter } from "./moves.js";

const ONE_SWAP = 2; // a pair removed and a pair added: not worth a further search

/** The reply, with the question's `answer` if it is ok. Null if the request was abandoned. */
export async function ask(channel, { instanceText, answer }, question) {
  const plan = answer.status === "infeasible" ? undefined : answer.assignments;
  const reply = await explain(channel, instanceText, { plan, questions: [question] });
  return reply?.ok ? { ...reply, answer: parseExact(reply.text).answers[0] } : reply;
}

/**
 * The text of an answer that is as good as the plan's and moves fewer from the assignments `before`, if there is one.
 * Among equally good plans a solver may pick any, and so move people for no reason.
 */
export async function nearestAnswer(channel, plan, before) {
  const { instanceText, answer, graph } = plan;
  const distance = (assignments) => Object.values(movesBetween(before, assignments, graph.words)).flat().length;
  if (distance(answer.assignments) <= ONE_SWAP) return undefined;
  const best = (await ask(channel, plan, { ask: "score", assignments: before }))?.answer?.best;
  const nearest = best?.status === "optimal" && planAfter(before, best.moves, graph.words);
  if (!nearest || distance(nearest) >= distance(answer.assignments)) return undefined;
  const reply = await explain(channel, instanceText, { plan: nearest, questions: [] });
  return reply?.ok ? written(editable(reply.text).base) : undefined;
}

function explain(channel, instanceText, fields) {
  return channel.send("/v1/explain", `{"instance": ${instanceText.trim()}, ${JSON.stringify(fields).slice(1)}`);
}
