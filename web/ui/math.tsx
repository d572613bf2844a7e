import type { Formula } from "#types";

/** A formula, set as mathematics. Rust has escaped all text in its MathML. */
export function Maths({ formula }: { formula: Formula }) {
  return <span class="maths" dangerouslySetInnerHTML={{ __html: formula.mathml }} />;
}
