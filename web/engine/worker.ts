// Holds one analysis, and answers questions about it. The first message is the compiled wasm.

import { format, initSync, outline, Session } from "#wasm";
import type { Reply, Request } from "./protocol.ts";

let session: Session | undefined;

const reply = (message: Reply) => postMessage(message);

function analyse(source: string, moments: number) {
  session?.free();
  session = undefined;
  const found = outline(source);
  reply({ kind: "outline", outline: found });
  if (found.inputs) session = new Session(source, moments);
  return session !== undefined;
}

function perform(request: Request): unknown {
  switch (request.kind) {
    case "analyse":
      return analyse(request.source, request.moments);
    case "format":
      return format(request.source);
    case "ask":
      if (!session) throw new Error("The program has not been analysed.");
      return Reflect.apply(session[request.question], session, request.args);
  }
}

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
