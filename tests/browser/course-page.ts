// A course page on another site, which embeds the playground.

import { createServer } from "node:http";
import type { AddressInfo } from "node:net";

/** Browsers take 127.0.0.1 and the playground's localhost for two sites. */
export async function serveCoursePage(body: string) {
  const server = createServer((_request, response) => {
    response.writeHead(200, { "Content-Type": "text/html; charset=utf-8" });
    response.end(`<!doctype html><title>Course</title><h1>Week 3</h1>${body}`);
  });
  await new Promise<void>((listening) => server.listen(0, "127.0.0.1", listening));
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/`,
    close() {
      server.close();
      server.closeAllConnections();
    },
  };
}
