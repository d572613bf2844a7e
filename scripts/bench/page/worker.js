// Times work off the page's thread, where the playground does it.

import { analyze, initSync, solve } from "#wasm";
import { meanByHand } from "./by-hand.js";

let memory;

const work = {
  byHand: (...args) => ({ mean: meanByHand(...args) }),
  solve: (source, n) => solve(source, [String(n)]),
  analyse: (source) => ({
    proved: analyze(source, 1).upper.status === "proved",
    peakBytes: memory.buffer.byteLength,
  }),
};

self.onmessage = ({ data }) => {
  if (data instanceof WebAssembly.Module) {
    memory = initSync({ module: data }).memory;
    return;
  }
  const started = performance.now();
  const result = work[data.name](...data.args);
  postMessage({ ...result, milliseconds: performance.now() - started });
};
