// The playground: wires the files, the editor and the reader's changes to the outcome.

import { send } from "./api.js";
import { Changes } from "./changes.js";
import { curlButton } from "./curl.js";
import { byId, fill } from "./dom.js";
import { Editor } from "./editor.js";
import { offerExamples } from "./examples.js";
import { acceptFiles, copyOf, isJson } from "./files.js";
import { Outcome } from "./outcome.js";
import { refusalView } from "./reply.js";
import { Sheets } from "./sheets.js";

const PATH = "/v1/solve";
const EDITOR_WIDTH = 44;

const editor = new Editor(byId("instance"), byId("editor-note"));
const changes = new Changes(byId("changes"), solveAgain);
const outcome = new Outcome(changes, solveAgain, bodyToVerify);
const sheets = new Sheets(showRead);

/** Leaves the files and the changes behind, for an instance in the editor. */
function reset() {
  sheets.clear();
  changes.clear();
  outcome.forget();
  outcome.wait("Drop a spreadsheet or pick an example, then press Solve.");
  byId("json").open = true;
}

function showRead(text) {
  editor.layOut(text, EDITOR_WIDTH);
  if (sheets.isEmpty) reset();
  else outcome.wait(text && "The files were read. Check how, then press Solve.", { isSeen: false });
}

async function solve() {
  await sheets.settled;
  const { text } = editor;
  byId("reading").open = !sheets.isEmpty && text === "";
  if (byId("reading").open) return byId("reading-content").focus();
  outcome.solve(changes.appliedTo(text), editor.shows(text) ? (place) => goTo(text, place) : null);
}

async function solveAgain() {
  await solve();
  if (!byId("reading").open) outcome.focus();
}

/** With the files, the sheet can repeat their columns, such as e-mail addresses. */
function bodyToVerify({ instanceText, reply }) {
  if (!sheets.isEmpty) return sheets.formFor(instanceText, reply.text);
  return `{"instance": ${instanceText.trim()}, "answer": ${reply.text}}`;
}

/** A place in a text that has been edited since may no longer exist, and the text may no longer be JSON. */
function goTo(sentText, place) {
  byId("json").open = true;
  if (editor.shows(sentText)) editor.select(place);
  else byId("instance").focus();
}

function leaveExample() {
  byId("example").value = "";
}

async function openFiles(files) {
  leaveExample();
  if (files.length === 1 && (await isJson(files[0]))) {
    await editor.open(files[0]);
    return reset();
  }
  const copies = await Promise.all(files.map(copyOf));
  if (sheets.isEmpty) reset();
  byId("json").open = false;
  editor.text = "";
  outcome.wait("");
  sheets.add(copies);
}

function clear() {
  editor.text = "";
  leaveExample();
  reset();
  byId("instance").focus();
}

function solveOnShortcut(event) {
  const isKey = event.target === byId("key");
  if (event.key !== "Enter" || !(event.ctrlKey || event.metaKey || isKey)) return;
  event.preventDefault();
  if (isKey && !sheets.isEmpty && editor.text === "") sheets.add([]);
  else solve();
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
byId("solve-read").addEventListener("click", solveAgain);
byId("open").addEventListener("click", () => byId("file").click());
byId("clear").addEventListener("click", clear);
for (const edit of ["input", "paste"]) byId("instance").addEventListener(edit, leaveExample);
document.addEventListener("keydown", solveOnShortcut);
await loadExamples();
acceptFiles(byId("file"), openFiles);
