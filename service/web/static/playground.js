// The playground: wires the editor and its buttons to /v1/solve.

import { answerView } from "./answer.js";
import { Channel, send } from "./api.js";
import { curlButton } from "./curl.js";
import { byId, fill, html } from "./dom.js";
import { Editor } from "./editor.js";
import { offerExamples } from "./examples.js";
import { parseExact } from "./json.js";
import { refusalView } from "./reply.js";
import { headline } from "./summary.js";

const PATH = "/v1/solve";
const EDITOR_WIDTH = 52;

const editor = new Editor(byId("instance"), byId("editor-note"));
const channel = new Channel();

function show(announcement, ...content) {
  fill(byId("progress"), announcement);
  fill(byId("result"), content);
}

function showWaiting(text, ...actions) {
  show(text, html("div", { class: "card waiting" }, html("p", {}, text), actions));
}

function reset() {
  channel.abandon();
  showWaiting("Pick an example or paste an instance, then press Solve.");
}

function cancel() {
  reset();
  byId("solve").focus();
}

async function solve() {
  const { text } = editor;
  showWaiting("Solving…", html("button", { click: cancel }, "Cancel"));
  const reply = await channel.send(PATH, text);
  if (!reply) return;
  if (reply.ok && reply.type.includes("json")) {
    const answer = parseExact(reply.text);
    show(headline(answer), answerView(text, answer, reply, channel));
  } else {
    show("", refusalView(reply, editor.shows(text) ? (place) => goTo(text, place) : null));
    if (reply.status === 401) byId("key").focus();
  }
}

/** A place in a text that has been edited since may no longer exist, and the text may no longer be JSON. */
function goTo(sentText, place) {
  if (editor.shows(sentText)) editor.select(place);
  else byId("instance").focus();
}

function leaveExample() {
  byId("example").value = "";
}

async function openFile({ target }) {
  const [file] = target.files;
  if (!file) return;
  await editor.open(file);
  target.value = "";
  leaveExample();
  reset();
}

function clear() {
  editor.text = "";
  leaveExample();
  reset();
  byId("instance").focus();
}

function solveOnShortcut(event) {
  if (event.key !== "Enter" || !(event.ctrlKey || event.metaKey || event.target === byId("key"))) return;
  event.preventDefault();
  solve();
}

async function loadExamples() {
  const reply = await send("/openapi.json");
  if (!reply.ok) return show("", refusalView(reply));
  offerExamples(byId("example"), JSON.parse(reply.text).paths[PATH].post, EDITOR_WIDTH, (text) => {
    editor.text = text;
    reset();
  });
}

byId("clear").after(...curlButton(PATH, () => editor.text));
byId("solve").addEventListener("click", solve);
byId("open").addEventListener("click", () => byId("file").click());
byId("file").addEventListener("change", openFile);
byId("clear").addEventListener("click", clear);
for (const edit of ["input", "paste"]) byId("instance").addEventListener(edit, leaveExample);
document.addEventListener("keydown", solveOnShortcut);
loadExamples();
