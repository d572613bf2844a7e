// Holds the analyses of one text, and answers questions about the chosen one.

import { format, outline, Session, suggestion } from "#wasm";
import type { Request, Stage, Start, Task } from "./protocol.ts";
import { serve } from "./serve.ts";
import { subjectAmong } from "./subject.ts";

let session: Session | undefined;
let sessionKey: string | undefined;

function start({ source, moments, wantedQuery }: Task): Start {
  const key = `${moments} ${source}`;
  if (key !== sessionKey) {
    session?.free();
    session = undefined;
    sessionKey = key;
  }
  const found = outline(source);
  postMessage({ kind: "outline", outline: found } satisfies Stage);
  if (!found.inputs) return "unreadable";
  session ??= new Session(source, moments);
  const hasClaims = session.choose(subjectAmong(found.subjects, wantedQuery)?.query);
  return hasClaims ? "has claims" : "has mean";
}

function perform(request: Request): unknown {
  switch (request.kind) {
    case "start":
      return start(request);
    case "finish":
      return session?.finish();
    case "suggest":
      return suggestion(request.source, request.query);
    case "format":
      return format(request.source);
    case "ask":
      if (!session) throw new Error("The program has not been analysed.");
      return Reflect.apply(session[request.question], session, request.args);
  }
}

serve(perform);
