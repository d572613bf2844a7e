// Marks answers, reviews exercises, and reads what students sent.

import type { Problem } from "#types";
import { handInsOfFile, Marker } from "#wasm";
import { serve } from "../engine/serve.ts";
import type { Request } from "./protocol.ts";

/** As many as a sheet has exercises. Each keeps the analysis of its program. */
const MOST_MARKERS = 50;
const markers = new Map<string, Marker>();

function markerOf(problem: Problem): Marker {
  const key = JSON.stringify(problem);
  const marker = markers.get(key) ?? new Marker(problem);
  markers.set(key, marker);
  for (const [oldKey, old] of [...markers].slice(0, -MOST_MARKERS)) {
    old.free();
    markers.delete(oldKey);
  }
  return marker;
}

serve((request: Request) => {
  switch (request.kind) {
    case "credit":
      return markerOf(request.problem).credit(request.answer);
    case "review":
      return markerOf(request.problem).review();
    case "read":
      return handInsOfFile(request.sheet, request.name, request.bytes);
  }
});
