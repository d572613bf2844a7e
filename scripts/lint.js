// Formatting and lints, for Rust on both targets and for all JavaScript and TypeScript.

import { run, runPackage } from "./shell.js";
import { TRIPLE, wasmEnvironment } from "./toolchain.js";

const strictly = ["--", "-D", "warnings"];

runPackage("@biomejs/biome/bin/biome", ["ci", "--error-on-warnings"]);
run("cargo", ["fmt", "--check"]);
run("cargo", ["clippy", "--all-targets", ...strictly]);
run("cargo", ["clippy", "--lib", "--target", TRIPLE, ...strictly], wasmEnvironment());
