// The command line, for tests that compare the page with it.

import { spawnSync } from "node:child_process";
import { resolve } from "node:path";

/** `cargo test` has built it. `cargo run` would build it again, without the tests' features. */
export const tickbound = (...args: string[]) =>
  spawnSync(resolve("target/debug/tickbound"), args, { encoding: "utf8" });
