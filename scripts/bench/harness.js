// Builds and serves page/, which needs pkg/ to be built.

import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { build } from "vite";
import { serve } from "../serve.js";
import { root } from "../shell.js";

export async function serveHarness() {
  const outDir = mkdtempSync(join(tmpdir(), "tickbound-"));
  await build({
    configFile: false,
    root: join(root, "scripts", "bench", "page"),
    logLevel: "error",
    worker: { format: "es" },
    build: { outDir },
  });
  const { url, close } = await serve(outDir);
  return { url, close: () => close().then(() => rmSync(outDir, { recursive: true })) };
}
