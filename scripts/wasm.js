// Builds the crate into pkg/, as wasm-pack.toml says. `--dev` is quick to build and slow to run.

import { createHash } from "node:crypto";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { root, run, runPackage } from "./shell.js";
import { writeParts } from "./split-wasm.js";
import { settings, TRIPLE, wasmBindgen, wasmEnvironment } from "./toolchain.js";

const { package: name, target, "out-dir": outDir, "stack-size": stackSize } = settings.build;
const profile = settings.profile[process.argv.includes("--dev") ? "dev" : "release"];
const cargoProfile = profile["cargo-profile"];

const env = wasmEnvironment();
const bindgen = wasmBindgen();

// Only as a cdylib: beside an rlib, Cargo would skip link-time optimisation.
const library = ["--package", name, "--lib", "--crate-type", "cdylib"];
const platform = ["--target", TRIPLE, "--profile", cargoProfile];
const stack = ["-C", `link-arg=-zstack-size=${stackSize}`];
// These names say whose closure or type a generic function is for, which the split goes by.
const fullNames = ["-C", "symbol-mangling-version=v0"];
run(
  "cargo",
  ["rustc", ...library, ...platform, "--", ...stack, ...fullNames, ...(profile.rustc ?? [])],
  env,
);

const profileFolder = cargoProfile === "dev" ? "debug" : cargoProfile;
const compiled = join(env.CARGO_TARGET_DIR, TRIPLE, profileFolder, `${name}.wasm`);
const output = join(root, outDir, `${name}_bg.wasm`);

// wasm-opt is slow, so the last steps are skipped when their input is unchanged.
const stampFile = join(root, outDir, ".built-from");
const stamp = createHash("sha256")
  .update(readFileSync(compiled))
  .update(JSON.stringify(settings))
  .digest("hex");
if (!existsSync(output) || !existsSync(stampFile) || readFileSync(stampFile, "utf8") !== stamp) {
  run(bindgen, [compiled, "--target", target, "--omit-default-module-path", "--out-dir", outDir]);
  if (profile["wasm-opt"]) {
    console.error("Optimising the wasm.");
    runPackage("binaryen/bin/wasm-opt", [output, ...profile["wasm-opt"], "-o", output]);
  }
  writeParts(join(root, outDir), name, Boolean(profile["wasm-opt"]));
  writeFileSync(stampFile, stamp);
}
