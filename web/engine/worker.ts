// Holds the analyses of one text, and answers questions about the chosen one. The first message is
// the compiled wasm.

import { format, initSync, outline, Session, suggestion } from "#wasm";
import type { Reply, Request } from "./protocol.ts";
import { subjectAmong } from "./subject.ts";

let session: Session | undefined;
let sessionKey: string | undefined;

const reply = (message: Reply) => postMessage(message);

function analyse(source: string, moments: number, wantedQuery: number | undefined) {
  const key = `${moments} ${source}`;
  if (key !== sessionKey) {
    session?.free();
    session = undefined;
    sessionKey = key;
  }
  const found = outline(source);
  reply({ kind: "outline", outline: found });
  if (!found.inputs) return false;
  session ??= new Session(source, moments);
  session.choose(subjectAmong(found.subjects, wantedQuery)?.query);
  return true;
}

function perform(request: Request): unknown {
  switch (request.kind) {
    case "analyse":
      return analyse(request.source, request.moments, request.wantedQuery);
    case "suggest":
      return suggestion(request.source, request.query);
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
