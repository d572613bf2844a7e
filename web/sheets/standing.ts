// How each state of an answer is shown: in a sign and in words, so that its colour is never needed.

import type { Tone } from "../ui/verdict.tsx";
import type { Progress } from "./progress.ts";

export const STANDINGS: Record<Progress, { tone?: Tone; sign: string; words: string }> = {
  right: { tone: "good", sign: "✓", words: "Right" },
  partial: { tone: "doubt", sign: "◐", words: "Partly right" },
  wrong: { tone: "bad", sign: "✗", words: "Not right" },
  to_read: { tone: "doubt", sign: "?", words: "Left to the teacher" },
  blank: { sign: "", words: "Not answered" },
  answered: { sign: "•", words: "Answered" },
  checking: { sign: "…", words: "Not marked yet" },
};
