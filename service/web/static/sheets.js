// The reader's spreadsheets: keeps the files and their layout, and has /v1/import turn them into an instance.

import { Channel } from "./api.js";
import { byId, fill, html } from "./dom.js";
import { editable, written } from "./json.js";
import { counted } from "./phrases.js";
import { readingView } from "./reading.js";
import { Redrawn } from "./redraw.js";
import { workingView } from "./working.js";

export class Sheets {
  #card = byId("reading");
  #content = new Redrawn(byId("reading-content"));
  #channel = new Channel();
  #files = [];
  #layout = {};
  #onRead;
  /** Settles when the latest reading has come back. */
  settled = Promise.resolve();

  /** `onRead` gets the instance's text, or "" if there is none. */
  constructor(onRead) {
    this.#onRead = onRead;
  }

  get isEmpty() {
    return this.#files.length === 0;
  }

  /** A file with a known name is a newer version of it, and is read in the same way. */
  add(files) {
    const known = new Map(this.#files.map((file) => [file.name, file]));
    const isUpdate = files.every(({ name }) => known.has(name));
    for (const file of files) known.set(file.name, file);
    this.#setFiles([...known.values()], isUpdate ? withoutExtent(this.#layout) : { instance: this.#layout.instance });
  }

  clear() {
    this.#setFiles([], {});
  }

  /** The form for /v1/verify. */
  formFor(instanceText, answerText) {
    const form = this.#form(this.#layout);
    form.append("instance", instanceText);
    form.append("answer", answerText);
    return form;
  }

  #form(layout) {
    const form = new FormData();
    for (const file of this.#files) form.append("file", file);
    form.append("layout", JSON.stringify(layout));
    return form;
  }

  #setFiles(files, layout) {
    this.#channel.abandon();
    [this.#files, this.#layout] = [files, layout];
    const item = (file) => {
      const click = () => this.#remove(file);
      return html("li", {}, file.name, html("button", { "aria-label": `Remove ${file.name}`, click }, "Remove"));
    };
    fill(byId("files"), files.map(item));
    fill(byId("open"), this.isEmpty ? "Open file" : "Add a file");
    this.#card.hidden = this.isEmpty;
    if (this.isEmpty) return this.#content.show();
    this.#card.open = true;
    this.#content.show(workingView("Reading…", () => this.#remove(...files)));
    this.#change(layout);
  }

  #remove(...files) {
    this.#setFiles(
      this.#files.filter((file) => !files.includes(file)),
      {},
    );
    this.#onRead("");
    byId("open").focus();
  }

  #change(layout) {
    this.#layout = withTables(layout);
    this.settled = this.#read();
  }

  async #read() {
    this.#content.expire();
    const reply = await this.#channel.send("/v1/import", this.#form(this.#layout));
    const shown = reply?.ok === false ? await this.#channel.send("/v1/import?preview=true", this.#form({})) : reply;
    if (!shown) return;
    const { sheets = [], ...read } = shown.ok ? JSON.parse(shown.text) : {};
    if (reply.ok) this.#layout = read.layout;
    const state = {
      files: this.#files,
      layout: this.#layout,
      sheets,
      ...(reply.ok ? { imported: read } : { refusal: reply }),
    };
    this.#content.show(readingView(state, (correct) => this.#change(correct(this.#layout))));
    fill(byId("reading-warnings"), read.warnings?.length > 0 && counted(read.warnings.length, "warning"));
    this.#onRead(reply.ok ? written(editable(reply.text).instance) : "");
    if (reply.status === 401) byId("key").focus();
  }
}

/** The keys of a single table may stand in the layout itself. */
function withTables({ tables, values, unlisted, kind, instance, ...table }) {
  const isFlat = Object.keys(table).length > 0;
  return { tables: isFlat ? [table].concat(tables ?? []) : tables, values, unlisted, kind, instance };
}

/** A newer version of a file may have more rows, so the rows that were last or left out are found anew. */
function withoutExtent({ tables, ...layout }) {
  return { ...layout, tables: tables?.map(({ last_row, skip_rows, ...table }) => table) };
}
