// Finds the tools that make WebAssembly, and installs missing ones in the user's cache folder.

import { existsSync, readFileSync, rmSync } from "node:fs";
import { homedir } from "node:os";
import { delimiter, join } from "node:path";
import { parse } from "smol-toml";
import { attempt, fail, outputOf, root } from "./shell.js";

export const TRIPLE = "wasm32-unknown-unknown";
export const settings = parse(readFileSync(join(root, "wasm-pack.toml"), "utf8"));

const cache = join(process.env.XDG_CACHE_HOME || join(homedir(), ".cache"), "tickbound");

function hasWasmTarget(env) {
  const libraries = outputOf("rustc", ["--print", "target-libdir", "--target", TRIPLE], env);
  return libraries !== undefined && existsSync(libraries);
}

function installFromCondaForge(prefix) {
  const installer = ["micromamba", "mamba", "conda"].find((name) => outputOf(name, ["--version"]));
  if (!installer) return false;
  const { rust } = settings.tools;
  console.error(`rustup cannot supply ${TRIPLE}, so Rust ${rust} comes from conda-forge.`);
  rmSync(prefix, { recursive: true, force: true });
  const packages = [`rust=${rust}`, `rust-std-${TRIPLE}=${rust}`];
  const channel = ["--override-channels", "-c", "conda-forge"];
  return attempt(installer, ["create", "-y", "-q", "-p", prefix, ...channel, ...packages]);
}

/** An environment in which `cargo` can build for wasm. */
export function wasmEnvironment() {
  // Its own folder, since this compiler may not be the one that builds the command line.
  const own = { ...process.env, CARGO_TARGET_DIR: join(root, "target", "wasm-build") };
  if (hasWasmTarget(own)) return own;

  const prefix = join(cache, `rust-${settings.tools.rust}`);
  const programs = join(prefix, process.platform === "win32" ? "Library" : "", "bin");
  const conda = { ...own, PATH: programs + delimiter + process.env.PATH };
  if (hasWasmTarget(conda)) return conda;

  if (outputOf("rustup", ["target", "add", TRIPLE]) !== undefined && hasWasmTarget(own)) return own;
  if (installFromCondaForge(prefix) && hasWasmTarget(conda)) return conda;
  return fail(
    `Rust's ${TRIPLE} target is missing and could not be fetched. With rustup (https://rustup.rs):\n` +
      `  rustup target add ${TRIPLE}`,
  );
}

/** The wasm-bindgen program whose version is that of the crate. */
export function wasmBindgen() {
  const version = settings.tools["wasm-bindgen"];
  const prefix = join(cache, `wasm-bindgen-${version}`);
  const cached = join(prefix, "bin", "wasm-bindgen");
  const found = [cached, "wasm-bindgen"].find(
    (program) => outputOf(program, ["--version"])?.split(" ")[1] === version,
  );
  if (found) return found;

  console.error(`Building wasm-bindgen ${version}. This takes a few minutes, once.`);
  const install = ["install", "wasm-bindgen-cli", "--version", version, "--bin", "wasm-bindgen"];
  // Unoptimised, it builds in a third of the time and still does its work in seconds.
  if (attempt("cargo", [...install, "--debug", "--force", "--root", prefix])) return cached;
  return fail(`wasm-bindgen could not be built. Install it with:\n  cargo ${install.join(" ")}`);
}
