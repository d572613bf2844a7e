// Makes batches of runs, or solves what a plot draws over them, one task at a time.

import { initSync, Simulator } from "#wasm";
import type { Reply, Request, Results, Setup } from "./protocol.ts";

let compile = true;
let source = "";
let query: number | undefined;
let simulator: Simulator | undefined;

function perform(request: Request): Results[keyof Results] {
  if (request.source !== undefined || request.settings.query !== query) {
    source = request.source ?? source;
    query = request.settings.query;
    simulator?.free();
    simulator = undefined;
  }
  simulator ??= new Simulator(source, compile, query);
  const { kind, settings, first, end } = request;
  if (kind === "distribution") return { found: simulator.distribution(settings) };
  if (kind === "solved") return { found: simulator.solved(settings) };
  return simulator[kind](settings, first, end);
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
