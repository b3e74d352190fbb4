// The reader's spreadsheets: keeps the files and their layout, and has /v1/import turn them into an instance.

import { Channel } from "./api.js";
import { byId, fill, html } from "./dom.js";
import { editable, written } from "./json.js";
import { readingView } from "./reading.js";
import { workingView } from "./working.js";

export class Sheets {
  #card = byId("reading");
  #content = byId("reading-content");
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

  /** The files and their layout, as /v1/import and /v1/solve take them. */
  form(layout = this.#layout) {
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
    if (this.isEmpty) return void fill(this.#content);
    this.#card.open = true;
    fill(
      this.#content,
      workingView("Reading…", () => this.#remove(...files)),
    );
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
    this.#layout = layout;
    this.settled = this.#read();
  }

  async #read() {
    this.#content.setAttribute("aria-busy", true);
    const reply = await this.#channel.send("/v1/import", this.form());
    const shown = reply?.ok === false ? await this.#channel.send("/v1/import?preview=true", this.form({})) : reply;
    if (!shown) return;
    const imported = reply.ok && JSON.parse(reply.text);
    if (imported) this.#layout = imported.layout;
    const sheets = imported ? imported.sheets : shown.ok ? JSON.parse(shown.text).sheets : [];
    this.#render({ files: this.#files, layout: this.#layout, sheets, imported, refusal: !reply.ok && reply });
    this.#onRead(imported ? written(editable(reply.text).instance) : "");
    if (reply.status === 401) byId("key").focus();
  }

  /** Keeps what the reader is in the middle of: the focus, and what is scrolled or unfolded. */
  #render(state) {
    const content = this.#content;
    const all = (selector) => [...content.querySelectorAll(selector)];
    const active = content.contains(document.activeElement) ? document.activeElement : null;
    const namesakes = () => all("[name]").filter(({ name }) => name === active?.name);
    const [position, scrolls, isOpen] = [
      namesakes().indexOf(active),
      all(".grid").map((grid) => grid.scrollLeft),
      all("[open]").length > 0,
    ];
    fill(
      content,
      readingView(state, (layout) => this.#change(layout)),
    );
    content.removeAttribute("aria-busy");
    for (const [at, grid] of all(".grid").entries()) grid.scrollLeft = scrolls[at] ?? 0;
    for (const details of all("details")) details.open = isOpen;
    if (active) (namesakes()[position] ?? content).focus({ preventScroll: true });
  }
}

/** A newer version of a file may have more rows, so the rows that were last or left out are found anew. */
function withoutExtent({ tables, ...layout }) {
  return { ...layout, tables: tables?.map(({ last_row, skip_rows, ...table }) => table) };
}
