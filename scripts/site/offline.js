// A Vite plugin that writes the service worker, with the list of this release's files.

import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";

export const offline = {
  name: "offline",
  enforce: "post",
  generateBundle(_options, bundle) {
    const files = Object.keys(bundle).filter((name) => name.startsWith("assets/"));
    const entry = files.find((name) => bundle[name].isEntry);
    const hash = createHash("sha256").update(files.join()).update(bundle["index.html"].source);
    const release = { id: hash.digest("hex").slice(0, 16), entry, files };
    const worker = readFileSync("web/offline/service-worker.js", "utf8");
    const source = `const RELEASE = ${JSON.stringify(release)};\n\n${worker}`;
    this.emitFile({ type: "asset", fileName: "service-worker.js", source });
  },
};
