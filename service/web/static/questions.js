// Requests to /v1/explain about the plan on the screen.

import { parseExact } from "./json.js";

/** The reply, with the question's `answer` if it is ok. Null if the request was abandoned. */
export async function ask(channel, { instanceText }, question) {
  const body = `{"instance": ${instanceText.trim()}, "questions": [${JSON.stringify(question)}]}`;
  const reply = await channel.send("/v1/explain", body);
  return reply?.ok ? { ...reply, answer: parseExact(reply.text).answers[0] } : reply;
}
