// A plain file server for this machine only, like any that might host dist/.

import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname, join, resolve, sep } from "node:path";
import { gzipSync } from "node:zlib";

const TYPES = {
  ".css": "text/css",
  ".html": "text/html; charset=utf-8",
  ".js": "text/javascript",
  ".json": "application/json",
  ".svg": "image/svg+xml",
  ".txt": "text/plain; charset=utf-8",
  ".wasm": "application/wasm",
  ".woff2": "font/woff2",
};

/**
 * Serves `folder` under the path `base`. Port 0 means any free port.
 * @param {string} folder
 * @param {{ port?: number, base?: string }} [options]
 * @returns {Promise<{ url: string, close: () => Promise<void> }>}
 */
export async function serve(folder, { port = 0, base = "/" } = {}) {
  const top = resolve(folder);
  const compressed = new Map();

  async function read(url) {
    const path = decodeURIComponent(new URL(url, "http://localhost").pathname);
    const file = join(top, path.slice(base.length), path.endsWith("/") ? "index.html" : "");
    if (!path.startsWith(base) || !file.startsWith(top + sep)) throw new Error("not in the folder");
    const plain = await readFile(file);
    if (!compressed.get(file)?.plain.equals(plain)) {
      compressed.set(file, { plain, gzip: gzipSync(plain) });
    }
    return { type: TYPES[extname(file)] ?? "application/octet-stream", ...compressed.get(file) };
  }

  const server = createServer(async (request, response) => {
    try {
      const { type, plain, gzip } = await read(request.url);
      const compress = /\bgzip\b/.test(request.headers["accept-encoding"] ?? "");
      if (compress) response.setHeader("Content-Encoding", "gzip");
      response.writeHead(200, { "Content-Type": type }).end(compress ? gzip : plain);
    } catch {
      response.writeHead(404).end("Not found");
    }
  });
  await new Promise((listening, failed) => {
    server.once("error", failed).listen(port, "127.0.0.1", listening);
  });
  return {
    url: `http://localhost:${server.address().port}${base}`,
    close: () =>
      new Promise((closed) => {
        server.close(() => closed());
        server.closeAllConnections();
      }),
  };
}
