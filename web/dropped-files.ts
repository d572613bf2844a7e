// Files that the user picks, or drops on the page.

import { useLayoutEffect } from "preact/hooks";
import { messageOf, reportProblem } from "./state/notice.ts";

type Taker = (files: File[]) => void;

/** An open dialog that wants what is dropped. */
let dialogTaker: Taker | undefined;

export function useDroppedFiles(take: Taker) {
  useLayoutEffect(() => {
    dialogTaker = take;
    return () => {
      if (dialogTaker === take) dialogTaker = undefined;
    };
  });
}

const paths = new WeakMap<File, string>();

/** With the folders around it, if a folder was picked or dropped. */
export const pathOf = (file: File) => paths.get(file) ?? (file.webkitRelativePath || file.name);

export function chooseFiles(take: Taker, what: { multiple?: true; webkitdirectory?: true } = {}) {
  const picker = Object.assign(document.createElement("input"), { type: "file", ...what });
  picker.onchange = () => take([...(picker.files ?? [])]);
  picker.click();
}

async function filesUnder(entry: FileSystemEntry): Promise<File[]> {
  if (entry.isFile) {
    const file = await new Promise<File>((...settle) =>
      (entry as FileSystemFileEntry).file(...settle),
    );
    paths.set(file, entry.fullPath.replace(/^\//, ""));
    return [file];
  }
  const [reader, files] = [(entry as FileSystemDirectoryEntry).createReader(), [] as File[]];
  // A browser lists a folder in batches.
  for (;;) {
    const batch = await new Promise<FileSystemEntry[]>((...settle) =>
      reader.readEntries(...settle),
    );
    if (batch.length === 0) return files;
    for (const inner of batch) files.push(...(await filesUnder(inner)));
  }
}

async function filesOf({ items }: DataTransfer): Promise<File[]> {
  const each = [...items].map((item) => {
    const [entry, file] = [item.webkitGetAsEntry(), item.getAsFile()];
    return entry?.isDirectory ? filesUnder(entry) : (file ?? []);
  });
  return (await Promise.all(each)).flat();
}

export function acceptDroppedFiles(pageTaker: Taker) {
  const hasFiles = (event: DragEvent) => event.dataTransfer?.types.includes("Files");
  addEventListener("dragover", (event) => hasFiles(event) && event.preventDefault());
  addEventListener("drop", (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    filesOf(event.dataTransfer as DataTransfer).then(dialogTaker ?? pageTaker, (error) =>
      reportProblem(`What was dropped could not be read. ${messageOf(error)}`),
    );
  });
}
