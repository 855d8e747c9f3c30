// Takes files from the user.

import { h } from "../dom.js";

let waiting = [];

/** Keep files for the import view. @param {File[]} files */
export const handOver = (files) => (waiting = files);

/** @returns {File[]} */
export const takeOver = () => waiting.splice(0);

/** @param {File} file @returns {Promise<{name: string, base64: string}>} */
export function encoded(file) {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () =>
      resolve({ name: file.name, base64: reader.result.split("base64,")[1] ?? "" });
    reader.onerror = () =>
      reject(new Error(`${file.name} cannot be read. If it is a folder, drop its files.`));
    reader.readAsDataURL(file);
  });
}

/** Files may be dropped anywhere on the page. @param {(files: File[]) => void} onFiles */
export function dropZone(onFiles, signal) {
  function take(files) {
    zone.classList.remove("over");
    if (files.length) onFiles([...files]);
    chooser.value = "";
  }
  const chooser = h("input.unseen", {
    type: "file",
    multiple: true,
    onchange: () => take(chooser.files),
  });
  const zone = h(
    "label.drop",
    chooser,
    h("strong", "Drop worksheets here, or click to choose them"),
    h(
      "span.muted",
      "xlsx, xls, ods, CSV, Markdown, Open-PSA or RDF. You see how they are read before anything is stored.",
    ),
  );
  addEventListener("dragover", () => zone.classList.add("over"), { signal });
  addEventListener("dragleave", () => zone.classList.remove("over"), { signal });
  addEventListener("drop", (event) => take(event.dataTransfer.files), { signal });
  return zone;
}
