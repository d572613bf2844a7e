import { readFileSync } from "node:fs";
import { defineConfig } from "vite";
import { markdown } from "./scripts/site/markdown.js";
import { mathFont } from "./scripts/site/math-font.js";
import { offline } from "./scripts/site/offline.js";

/** Starts the two downloads that nothing can do without, before any script has asked for them. */
const preload = {
  name: "preload",
  transformIndexHtml: (_html, { bundle = {} }) =>
    Object.values(bundle).flatMap(({ fileName, name }) => {
      const link = { tag: "link", injectTo: "head" };
      const file = { href: `./${fileName}`, crossorigin: true };
      if (name === "app") return { ...link, attrs: { rel: "modulepreload", ...file } };
      if (!/first-.*\.wasm$/.test(fileName)) return [];
      return { ...link, attrs: { rel: "preload", as: "fetch", ...file } };
    }),
};

/** Vite's list of licences leaves out what only a worker imports. */
const layoutLicences = {
  name: "layout-licences",
  generateBundle() {
    for (const name of ["dagre", "graphlib"]) {
      const source = readFileSync(`node_modules/@dagrejs/${name}/LICENSE`);
      this.emitFile({ type: "asset", fileName: `licenses/${name}.txt`, source });
    }
  },
};

export default defineConfig({
  // Relative addresses let the site live under any path.
  base: "./",
  publicDir: false,
  plugins: [markdown, mathFont, layoutLicences, preload, offline],
  worker: { format: "es" },
  server: { watch: { ignored: ["**/target/**"] } },
  build: {
    modulePreload: false,
    rolldownOptions: { checks: { bundlerTimings: false } },
    license: { fileName: "licenses/scripts.txt" },
    chunkSizeWarningLimit: 700,
  },
});
