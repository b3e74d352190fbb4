// The playground: wires the editor and its buttons to /v1/solve.

import { send } from "./api.js";
import { Changes } from "./changes.js";
import { curlButton } from "./curl.js";
import { byId, fill } from "./dom.js";
import { Editor } from "./editor.js";
import { offerExamples } from "./examples.js";
import { Outcome } from "./outcome.js";
import { refusalView } from "./reply.js";

const PATH = "/v1/solve";
const EDITOR_WIDTH = 44;

const editor = new Editor(byId("instance"), byId("editor-note"));
const changes = new Changes(byId("changes"), solveAgain);
const outcome = new Outcome(changes, solveAgain);

function reset() {
  changes.clear();
  outcome.forget();
  outcome.wait("Pick an example or paste an instance, then press Solve.");
}

function solve() {
  const { text } = editor;
  outcome.solve(changes.appliedTo(text), editor.shows(text) ? (place) => goTo(text, place) : null);
}

function solveAgain() {
  solve();
  outcome.focus();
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
  if (!reply.ok) return fill(byId("result"), refusalView(reply));
  offerExamples(byId("example"), JSON.parse(reply.text).paths[PATH].post, EDITOR_WIDTH, (text) => {
    editor.text = text;
    reset();
  });
}

byId("clear").after(...curlButton(PATH, () => changes.appliedTo(editor.text)));
byId("solve").addEventListener("click", solve);
byId("open").addEventListener("click", () => byId("file").click());
byId("file").addEventListener("change", openFile);
byId("clear").addEventListener("click", clear);
for (const edit of ["input", "paste"]) byId("instance").addEventListener(edit, leaveExample);
document.addEventListener("keydown", solveOnShortcut);
loadExamples();
