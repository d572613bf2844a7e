// A worker's end of a channel. The first message is the compiled wasm.

import { initSync } from "#wasm";

/** Each request gets one, in order. The stages of its work come before it. */
export type Reply =
  { kind: "done"; value: unknown } | { kind: "failed"; message: string; trapped: boolean };

const reply = (message: Reply) => postMessage(message);

export function serve<Request>(perform: (request: Request) => unknown) {
  self.onmessage = ({ data }: MessageEvent<WebAssembly.Module | Request>) => {
    if (data instanceof WebAssembly.Module) {
      initSync({ module: data });
      return;
    }
    try {
      reply({ kind: "done", value: perform(data as Request) });
    } catch (thrown) {
      const error = thrown instanceof Error ? thrown : new Error(String(thrown));
      // Rust's refusals are plain errors. A trap or an overflowing stack has a class of its own.
      reply({ kind: "failed", message: error.message, trapped: error.name !== "Error" });
    }
  };
}
