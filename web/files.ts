// Files in and out.

import { signedAnswer, studentOfAnswer, textOfFile } from "#wasm/first";
import { open } from "./state/navigation.ts";
import { messageOf, reportProblem } from "./state/notice.ts";
import { newWork, work } from "./state/work.ts";

/** Far above any program, and small enough to read without a pause. */
const MAX_BYTES = 4_000_000;

export function download(name: string, content: Blob | string, type = "text/plain") {
  const blob = typeof content === "string" ? new Blob([content], { type }) : content;
  const href = URL.createObjectURL(blob);
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** Downloads what takes time to make, and may fail. */
export async function downloadWhenMade(
  name: string,
  made: Promise<Blob | string | null | undefined>,
) {
  try {
    const content = await made;
    if (content) download(name, content);
  } catch (error) {
    reportProblem(`${name} could not be made. ${messageOf(error)}`);
  }
}

/** A class's files then differ in name, and each name is valid on every system. */
function answerFileName(student: string): string {
  const words = student.match(/[\p{L}\p{M}\p{N}]+/gu) ?? [];
  return `${[...["answer", ...words].join("-")].slice(0, 60).join("")}.appl`;
}

export function saveProgram() {
  const { source, exercise, student = "" } = work.value;
  if (exercise) download(answerFileName(student), signedAnswer(source, student));
  else download("program.appl", source);
}

async function openFile(file: File) {
  try {
    if (file.size > MAX_BYTES) throw new Error("It is too large to be a program.");
    const source = textOfFile(new Uint8Array(await file.arrayBuffer()));
    // Within an exercise, a file is an answer to it.
    const student = studentOfAnswer(source) ?? work.value.student;
    open(work.value.exercise ? { ...work.value, source, student } : newWork(source), file.name);
  } catch (error) {
    reportProblem(`${file.name} could not be opened. ${messageOf(error)}`);
  }
}

export function chooseFile() {
  const picker = Object.assign(document.createElement("input"), { type: "file" });
  picker.onchange = () => picker.files?.[0] && openFile(picker.files[0]);
  picker.click();
}

export function acceptDroppedFiles() {
  addEventListener("dragover", (event) => {
    if (event.dataTransfer?.types.includes("Files")) event.preventDefault();
  });
  addEventListener("drop", (event) => {
    const file = event.dataTransfer?.files[0];
    if (!file) return;
    event.preventDefault();
    openFile(file);
  });
}

/** At twice the size, which stays sharp on slides. */
export async function pngOf(svg: string): Promise<Blob | null> {
  const image = new Image();
  image.src = `data:image/svg+xml,${encodeURIComponent(svg)}`;
  await image.decode();
  const canvas = document.createElement("canvas");
  canvas.width = 2 * image.width;
  canvas.height = 2 * image.height;
  canvas.getContext("2d")?.drawImage(image, 0, 0, canvas.width, canvas.height);
  return new Promise((resolve) => canvas.toBlob(resolve));
}
