// The simulation pool and the analysis with no interface, for the benchmark and the tests to drive.

import init, * as wasm from "#wasm";
import { SimulationPool } from "../../../web/simulation/pool.ts";

const ready = (async () => {
  const url = new URL("../../../pkg/tickbound_bg.wasm", import.meta.url);
  const module = await WebAssembly.compileStreaming(fetch(url));
  await init({ module_or_path: module });
  return module;
})();

const pools = new Map();
let worker;

/** Runs a function of worker.js, and gives its result with the time that it took there. */
async function inWorker(name, ...args) {
  if (!worker) {
    worker = new Worker(new URL("./worker.js", import.meta.url), { type: "module" });
    worker.postMessage(await ready);
  }
  return new Promise((resolve, reject) => {
    worker.onmessage = ({ data }) => resolve(data);
    worker.onerror = ({ message }) => reject(new Error(message));
    worker.postMessage({ name, args });
  });
}

async function pool(options) {
  const key = JSON.stringify(options);
  if (!pools.has(key)) pools.set(key, new SimulationPool(await ready, options));
  return pools.get(key);
}

async function simulate(source, settings, options) {
  const workers = await pool(options);
  const started = performance.now();
  const { summary, tally, compiled } = await workers.simulate(source, settings, () => {}).done;
  return { summary, tally: [...tally], compiled, milliseconds: performance.now() - started };
}

const inputsByName = (...args) => ready.then(() => wasm.inputsByName(...args));

Object.assign(window, { inputsByName, inWorker, pool, simulate });
