// Holds the chain of the last problem, and answers questions about it.

import { Solving } from "#wasm";
import { serve } from "../engine/serve.ts";
import type { Problem, Request, Stage } from "./protocol.ts";

let held: { solving: Solving; source: string; query?: number; inputs?: string } | undefined;

function turnTo({ source, query, inputs }: Problem): Solving {
  if (held && (held.source !== source || held.query !== query)) {
    held.solving.free();
    held = undefined;
  }
  held ??= { solving: new Solving(source, query), source, query };
  const key = JSON.stringify(inputs);
  if (held.inputs !== key) {
    // The inputs may be refused, and the last chain is gone even then.
    held.inputs = undefined;
    held.solving.setInputs(inputs);
    held.inputs = key;
  }
  return held.solving;
}

serve(({ problem, mostStates, question, args }: Request) => {
  const solving = turnTo(problem);
  solving.advance(mostStates, (soFar) => postMessage({ kind: "progress", soFar } satisfies Stage));
  return Reflect.apply(solving[question], solving, args);
});
