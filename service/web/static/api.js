// Talks to the service that served this page, under whatever prefix a proxy gives it.

import { byId } from "./dom.js";

const ROOT = new URL("../", import.meta.url);

export function urlOf(path) {
  return new URL(`.${path}`, ROOT).href;
}

/** The key lives only in its field: it is never stored. */
export function apiKey() {
  return byId("key").value.trim();
}

/** Posts a text or a form, or gets the path if there is neither. Never throws: with no response, the status is 0. */
export async function send(path, body, signal) {
  const headers = {
    ...(typeof body === "string" && { "Content-Type": "application/json" }),
    ...(apiKey() && { Authorization: `Bearer ${apiKey()}` }),
  };
  const request = body === undefined ? {} : { method: "POST", headers, body };
  try {
    const response = await fetch(urlOf(path), { ...request, signal });
    const blob = await response.blob();
    return {
      ok: response.ok,
      status: response.status,
      type: response.headers.get("Content-Type") ?? "",
      timing: response.headers.get("Server-Timing") ?? "",
      text: await blob.text(),
      blob,
    };
  } catch (error) {
    return { ok: false, status: 0, type: "", timing: "", text: `The request did not get through: ${error.message}` };
  }
}

/** Carries one request at a time. A newer one abandons the one before, whose reply is then null. */
export class Channel {
  #controller = new AbortController();

  async send(path, body) {
    this.abandon();
    const { signal } = this.#controller;
    const reply = await send(path, body, signal);
    return signal.aborted ? null : reply;
  }

  abandon() {
    this.#controller.abort();
    this.#controller = new AbortController();
  }
}
