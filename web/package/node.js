// The npm package's entry for Node, whose `fetch` cannot read a file.

import { readFileSync } from "node:fs";
import { initSync } from "../../pkg/tickbound.js";

initSync({ module: readFileSync(new URL("../../pkg/tickbound_bg.wasm", import.meta.url)) });

export { analyze, ProgramError, simulate, solve } from "./index.js";
