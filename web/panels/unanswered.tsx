import { phase } from "../state/analysis.ts";

/** Stands in for a panel until the analysis has answered its first question. */
export function Unanswered({ error }: { error?: string }) {
  const waiting = phase.value.name === "running" && "This is shown when the search ends.";
  return <p class="empty">{error ?? waiting}</p>;
}
