// The npm package's entry for bundlers. index.d.ts documents it.

import init, * as wasm from "../../pkg/tickbound.js";

export class ProgramError extends Error {
  name = "ProgramError";

  constructor(errors) {
    super(errors.map((error) => `${error.line}:${error.column}: ${error.message}`).join("\n"));
    this.errors = errors;
  }
}

const WASM = new URL("../../pkg/tickbound_bg.wasm", import.meta.url);

let loading;

async function check(source) {
  if (typeof source !== "string") throw new TypeError("the program must be a string");
  loading ??= init({ module_or_path: WASM }).catch((error) => {
    loading = undefined;
    throw error;
  });
  await loading;
  const { problems, inputs } = wasm.outline(source);
  if (!inputs) throw new ProgramError(problems);
}

export async function analyze(source, { moments = 1 } = {}) {
  if (![1, 2, 3, 4].includes(moments)) throw new RangeError("moments must be 1, 2, 3 or 4");
  await check(source);
  return wasm.analyze(source, moments);
}

export async function simulate(source, options = {}) {
  const { inputs = {}, runs = 10_000, seed = 1, stepLimit = 1_000_000 } = options;
  await check(source);
  return wasm.simulate(source, { inputs: inOrder(source, inputs), runs, seed, stepLimit });
}

export async function solve(source, { inputs = {}, states } = {}) {
  await check(source);
  const most = wasm.mostStates();
  if (states !== undefined && !(Number.isInteger(states) && states >= 1 && states <= most)) {
    throw new RangeError(`states must be a whole number from 1 to ${most}`);
  }
  return wasm.solve(source, inOrder(source, inputs), states);
}

function inOrder(source, inputs) {
  for (const [name, value] of Object.entries(inputs)) {
    if (typeof value !== "string" && !Number.isFinite(value)) {
      throw new RangeError(`\`${name}\` must be a finite number`);
    }
  }
  return [...wasm.inputsByName(source, Object.entries(inputs))];
}
