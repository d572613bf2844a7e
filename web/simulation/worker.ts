// Makes batches of runs, one at a time.

import { initSync, Simulator } from "#wasm";
import type { Reply, Request, Setup } from "./protocol.ts";

let compile = true;
let source = "";
let query: number | undefined;
let simulator: Simulator | undefined;

function perform(request: Request) {
  if (request.source !== undefined || request.settings.query !== query) {
    source = request.source ?? source;
    query = request.settings.query;
    simulator?.free();
    simulator = undefined;
  }
  simulator ??= new Simulator(source, compile, query);
  return simulator[request.kind](request.settings, request.first, request.end);
}

self.onmessage = ({ data }: MessageEvent<Setup | Request>) => {
  if ("module" in data) {
    initSync({ module: data.module });
    compile = data.compile;
    return;
  }
  let reply: Reply;
  try {
    reply = { value: perform(data) };
  } catch (thrown) {
    const error = thrown instanceof Error ? thrown : new Error(String(thrown));
    // Rust's refusals are plain errors. A trap has a class of its own.
    reply = { error: error.message, trapped: error.name !== "Error" };
  }
  const transfer = "value" in reply && "tally" in reply.value ? [reply.value.tally.buffer] : [];
  postMessage(reply, { transfer });
};
