// Writes pkg/parts/: the wasm in the two parts that the page downloads, and bindings for the first.

import { copyFileSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { joined, split } from "../web/engine/parts.js";
import { fail, outputOf } from "./shell.js";
import { settings } from "./toolchain.js";

const { functions, methods } = settings["first-part"];

/** The positions of the functions that nothing in the first part can call, even through a table. */
function unreachable(file, folder) {
  const all = WebAssembly.Module.exports(new WebAssembly.Module(readFileSync(file)));
  // wasm-bindgen's own exports start with two underscores.
  const own = all.filter(({ name, kind }) => kind !== "function" || name.startsWith("__"));
  const roots = [...own.map(({ name }) => name), ...functions, ...methods];
  const [graph, pruned] = ["roots.json", "pruned.wasm"].map((name) => join(folder, name));
  writeFileSync(graph, JSON.stringify(roots.map((name) => ({ name, export: name, root: true }))));
  const tool = "node_modules/binaryen/bin/wasm-metadce";
  const log = outputOf(process.execPath, [tool, file, "-all", "-f", graph, "-o", pruned]);
  if (log === undefined) fail("wasm-metadce failed.");
  for (const temporary of [graph, pruned]) rmSync(temporary);
  // In a module without names, it names each function by its position.
  return new Set(log.match(/(?<=^unused: func\$)\d+$/gm)?.map(Number));
}

/** Unless `shouldSplit`, the first part is all of it. */
export function writeParts(outDir, name, shouldSplit) {
  const [file, folder] = [join(outDir, `${name}_bg.wasm`), join(outDir, "parts")];
  mkdirSync(folder, { recursive: true });
  const late = shouldSplit ? unreachable(file, folder) : new Set();
  const whole = readFileSync(file);
  const { first, rest } = split(whole, (position) => late.has(position));
  if (!whole.equals(joined(first, rest))) fail("The wasm's parts do not fit together.");
  writeFileSync(join(folder, "first.wasm"), first);
  writeFileSync(join(folder, "rest.wasm"), rest);

  // The bindings hold one instance, and the page has two. The types allow only what is there.
  copyFileSync(join(outDir, `${name}.js`), join(folder, "first.js"));
  const types = `export { default, ${functions.join(", ")} } from "../${name}.js";\n`;
  writeFileSync(join(folder, "first.d.ts"), types);
}
