// Cuts STIX Two Math down to what formulas use. MathML needs a font with mathematical tables,
// and phones and most Linux machines have none.

import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import subsetFont from "subset-font";

const PACKAGE = "node_modules/@fontsource/stix-two-math";

const range = (first, last) =>
  String.fromCodePoint(...Array.from({ length: last - first + 1 }, (_, i) => first + i));

const CHARACTERS = [
  range(0x20, 0x7e),
  range(0x1d434, 0x1d467), // italic Latin
  range(0x1d6fc, 0x1d71b), // italic Greek
  "ℎΓΔΣℓ−·⋅×≤≥≠≈∧∨¬⌊⌋⌈⌉∞⊨⇒→∼′∣∑∏√∈±…",
].join("");

export const mathFont = {
  name: "math-font",
  async buildStart() {
    const whole = readFileSync(`${PACKAGE}/files/stix-two-math-latin-400-normal.woff2`);
    const options = { targetFormat: "woff2", noLayoutClosure: true };
    mkdirSync("pkg", { recursive: true });
    writeFileSync("pkg/math.woff2", await subsetFont(whole, CHARACTERS, options));
  },
  generateBundle() {
    const source = readFileSync(`${PACKAGE}/LICENSE`);
    this.emitFile({ type: "asset", fileName: "licenses/font.txt", source });
  },
};
