// Holds the analyses of one text, and answers questions about the chosen one.

import { format, outline, Session, suggestion } from "#wasm";
import type { Request, Stage } from "./protocol.ts";
import { serve } from "./serve.ts";
import { subjectAmong } from "./subject.ts";

let session: Session | undefined;
let sessionKey: string | undefined;

function analyse(source: string, moments: number, wantedQuery: number | undefined) {
  const key = `${moments} ${source}`;
  if (key !== sessionKey) {
    session?.free();
    session = undefined;
    sessionKey = key;
  }
  const found = outline(source);
  postMessage({ kind: "outline", outline: found } satisfies Stage);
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

serve(perform);
