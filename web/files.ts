// Files in and out.

import { readSheet } from "#wasm";
import { decodeLink, signedAnswer, studentOfAnswer, textOfFile } from "#wasm/first";
import { chooseFiles } from "./dropped-files.ts";
import { wholeModule } from "./engine/module.ts";
import { withAnswer } from "./sheets/pages.ts";
import { linkTo, open, openLink } from "./state/navigation.ts";
import { messageOf, reportProblem } from "./state/notice.ts";
import { isReadOnly, newWork, type Work, work, workOfLink, workOfSheet } from "./state/work.ts";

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

/** With the words of `name`, and valid on every system. */
export function fileName(kind: string, name: string, extension: string): string {
  const words = name.match(/[\p{L}\p{M}\p{N}]+/gu) ?? [];
  return `${[...[kind, ...words].join("-")].slice(0, 60).join("")}.${extension}`;
}

export function saveProgram() {
  const { source, exercise, sheet, student = "" } = work.value;
  if (sheet) {
    const link = Promise.resolve().then(() => `${linkTo(work.value)}\n`);
    downloadWhenMade(fileName("answers", student, "txt"), link);
  } else if (exercise) download(fileName("answer", student, "appl"), signedAnswer(source, student));
  else download("program.appl", source);
}

export async function textOf(file: File): Promise<string> {
  if (file.size > MAX_BYTES) throw new Error("It is too large to be a program or a sheet.");
  return textOfFile(new Uint8Array(await file.arrayBuffer()));
}

const ONLY_A_LINK = /^\s*\w+:\/\/\S+#v\d+=\S*\s*$/;
const JSON_OBJECT = /^\s*\{\s*"/;

/** The work of a file that holds a link, or a sheet's JSON, and no program. */
async function savedWork(text: string): Promise<Work | undefined> {
  const link = ONLY_A_LINK.test(text) && decodeLink(text.trim());
  if (link) return workOfLink(link);
  if (!JSON_OBJECT.test(text)) return undefined;
  await wholeModule;
  return workOfSheet(readSheet(text));
}

/** Within an exercise, a program is an answer to it. */
function workOfProgram(source: string): Work {
  if (!work.value.exercise || isReadOnly.value) return newWork(source);
  const student = studentOfAnswer(source) ?? work.value.student;
  return withAnswer({ ...work.value, source, student }, source);
}

export async function openFile(file: File) {
  try {
    const text = await textOf(file);
    const saved = await savedWork(text);
    if (saved) openLink(saved, file.name);
    else open(workOfProgram(text), file.name);
  } catch (error) {
    reportProblem(`${file.name} could not be opened. ${messageOf(error)}`);
  }
}

export const chooseFile = () => chooseFiles(([file]) => file && openFile(file));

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
