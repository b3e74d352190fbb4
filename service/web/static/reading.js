// The card that says how the files were read, or why they could not be, and lets the reader correct it.

import { fill, html } from "./dom.js";
import { laidOut } from "./json.js";
import { refusalView } from "./reply.js";
import { rulesView } from "./rules.js";
import { sheetView } from "./sheet.js";
import { warningsView } from "./summary.js";

const LINE_WIDTH = 96;

/**
 * A state has the `layout`, the `sheets` and the `files`, and either the `imported` document or a `refusal`.
 * `change` gets a function from the latest layout to the corrected one, since a correction may overtake a reading.
 */
export function readingView(state, change) {
  const { layout, imported, refusal } = state;
  const tables = tablesOf(state);
  const changeTable = (at) => (correct) =>
    change((latest) => {
      const all = tablesOf({ ...state, layout: latest }).map(({ table }) => table);
      return { ...latest, tables: all.with(at, correct(all[at])) };
    });
  const hasPreferences =
    imported?.instance.workers?.some((worker) => worker.preferences) || layout.instance?.rank_costs;
  const sentences = imported?.reading.map((text) => html("li", {}, text));
  return [
    imported && [
      html("ul", { class: "sentences", "aria-label": "Reading" }, sentences),
      warningsView(imported.warnings),
    ],
    refusal && questionView(refusal, change),
    (imported || layout.instance || layout.values) && rulesView(layout, hasPreferences, change),
    tables.map(({ table, preview }, at) => preview && sheetView(table, preview, changeTable(at))),
    tables.length > 0 && layoutView(layout, change),
  ];
}

/** Each table of the layout with the top of its sheet, and then each sheet that the layout does not name. */
function tablesOf({ layout, sheets, files }) {
  const numberOf = ({ file }) => files.findIndex(({ name }) => name === file) + 1;
  const previewOf = ({ file = 1, sheet = 1 }) => {
    const own = sheets.filter((preview) => file === preview.file || file === numberOf(preview));
    return own.find((preview) => preview.sheet === sheet) ?? own[(Number(sheet) || 1) - 1];
  };
  const named = (Array.isArray(layout.tables) ? layout.tables : []).map((table) => ({
    table,
    preview: previewOf(table),
  }));
  const others = sheets.filter((sheet) => !named.some(({ preview }) => preview === sheet));
  return [
    ...named,
    ...others.map((preview) => ({ table: { file: numberOf(preview), sheet: preview.sheet || undefined }, preview })),
  ];
}

/** A refusal that offers readings is a question, and is shown as one. */
function questionView(refusal, change) {
  const { readings = [], detail } = refusal.type.includes("problem+json") ? JSON.parse(refusal.text) : {};
  if (readings.length === 0) return refusalView(refusal);
  const button = ({ description, layout }) => html("button", { click: () => change(() => layout) }, description);
  return html(
    "div",
    { class: "question", role: "alert" },
    html("p", {}, detail.split(` (1) ${readings[0].description}`)[0]), // the buttons say the rest
    html("p", {}, html("strong", {}, "Which do you mean?")),
    html("div", { class: "stack" }, readings.map(button)),
  );
}

function layoutView(layout, change) {
  const fault = html("p", { class: "note", role: "status" });

  function edit({ target }) {
    try {
      const edited = { ...JSON.parse(target.value) };
      change(() => edited);
    } catch (error) {
      fill(fault, error.message);
    }
  }

  const attributes = { name: "layout", rows: 8, spellcheck: "false", "aria-label": "Layout as JSON", change: edit };
  return html(
    "details",
    { class: "layout" },
    html("summary", {}, "The layout as JSON"),
    html("p", { class: "note" }, "It has more options than the controls above, and the command takes it too."),
    html("textarea", attributes, laidOut(JSON.stringify(layout), LINE_WIDTH)),
    fault,
  );
}
