// Writes pkg/parts/: the wasm in the two parts that the page downloads, and bindings for the first.

import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { joined, split } from "../web/engine/parts.js";
import { fail, outputOf } from "./shell.js";
import { settings } from "./toolchain.js";

const { functions, methods, "late-scopes": lateScopes } = settings["first-part"];

/** Also takes the functions' names out of the file. */
function callGraph(file) {
  const passes = ["--print-call-graph", "--strip-debug"];
  const dot = outputOf(process.execPath, [
    "node_modules/binaryen/bin/wasm-opt",
    file,
    ...passes,
    "-o",
    file,
  ]);
  const lines = (dot ?? fail("wasm-opt failed.")).slice(dot.indexOf("}"));
  const all = (pattern) => [...lines.matchAll(pattern)].map(([, ...names]) => names);
  const names = all(/^ *"(.*)" \[style="filled", fillcolor="white"\]/gm).flat();
  const callees = new Map(names.map((name) => [name, []]));
  for (const [caller, callee] of all(/^ *"(.*)" -> "(.*)";/gm)) callees.get(caller).push(callee);
  return { names, callees, inTable: all(/^ *"(.*)" \[style="filled, rounded"\]/gm).flat() };
}

/** Of the exports that the first part needs. Functions are numbered from 0, without imports. */
function positionsOfRoots(file) {
  const module = new WebAssembly.Module(readFileSync(file));
  const imported = WebAssembly.Module.imports(module);
  const stubs = Object.fromEntries(imported.map(({ name }) => [name, () => {}]));
  const { exports } = new WebAssembly.Instance(module, { [imported[0].module]: stubs });
  // wasm-bindgen's own exports start with two underscores.
  const own = Object.keys(exports).filter(
    (it) => it.startsWith("__") && exports[it] instanceof Function,
  );
  // An exported function is named by its index.
  return [...own, ...functions, ...methods].map((it) => exports[it].name - imported.length);
}

/** The positions of the functions that the first part does not call. */
function unreachable(file) {
  const { names, callees, inTable } = callGraph(file);
  const late = new RegExp(`(${lateScopes.join("|")})::`);
  // Equal functions share one name, and those that call nothing are often equal.
  const isLate = (name) =>
    late.test(name.replace(/\\5b[0-9a-f]+\\5d|\[[0-9a-f]+\]/g, "")) &&
    callees.get(name)?.length > 0;
  const roots = positionsOfRoots(file).map((position) => names[position]);
  const reached = new Set([...roots, ...inTable.filter((name) => !isLate(name))]);
  for (const name of reached) for (const callee of callees.get(name) ?? []) reached.add(callee);
  return new Set(names.flatMap((name, position) => (reached.has(name) ? [] : position)));
}

/** Unless `shouldSplit`, the first part is all of it. */
export function writeParts(outDir, name, shouldSplit) {
  const [file, folder] = [join(outDir, `${name}_bg.wasm`), join(outDir, "parts")];
  mkdirSync(folder, { recursive: true });
  const late = shouldSplit ? unreachable(file) : new Set();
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
