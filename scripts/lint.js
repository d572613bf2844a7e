// Formatting and lints, for Rust on both targets and for all JavaScript and TypeScript.

import { readdirSync } from "node:fs";
import { run, runPackage } from "./shell.js";
import { TRIPLE, wasmEnvironment } from "./toolchain.js";

const strictly = ["--", "-D", "warnings"];

runPackage("@biomejs/biome/bin/biome", ["ci", "--error-on-warnings"]);
// `cargo fmt` does not find the modules that a macro declares.
const declaredByMacro = ["crate/src/algebra/functions", "crate/src/check/theorems"].flatMap(
  (folder) => readdirSync(folder).map((file) => `${folder}/${file}`),
);
run("cargo", ["fmt", "--check"]);
run("rustfmt", ["--check", "--edition", "2024", ...declaredByMacro]);
run("cargo", ["clippy", "--all-targets", ...strictly]);
run("cargo", ["clippy", "--lib", "--target", TRIPLE, ...strictly], wasmEnvironment());
