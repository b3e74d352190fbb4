// Takes the files that the reader picks, or drops anywhere on the page.

const SNIFFED_BYTES = 1024;

export function acceptFiles(input, receive) {
  const hasFiles = (event) => event.dataTransfer.types.includes("Files");
  const mark = (isOver) => document.body.classList.toggle("dropping", isOver);
  input.addEventListener("change", () => {
    const files = [...input.files];
    input.value = "";
    if (files.length > 0) receive(files);
  });
  document.addEventListener("dragover", (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    mark(true);
  });
  document.addEventListener("dragleave", () => mark(false));
  document.addEventListener("drop", (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    mark(false);
    receive([...event.dataTransfer.files]);
  });
}

/** A browser refuses to send a file that was saved again after it was picked. A folder has no bytes, and comes out empty. */
export async function copyOf(file) {
  return new File([await file.arrayBuffer().catch(() => "")], file.name);
}

/** By its name, or by a brace after nothing but spaces and a byte-order mark, in UTF-8 or UTF-16. */
export async function isJson(file) {
  if (/\.json$/i.test(file.name)) return true;
  const start = await file
    .slice(0, SNIFFED_BYTES)
    .text()
    .catch(() => "");
  return /^[\s\0\ufffd]*\{/.test(start);
}
