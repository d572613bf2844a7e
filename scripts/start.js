// Serves dist/ and prints its address.

import { join } from "node:path";
import { serve } from "./serve.js";
import { root } from "./shell.js";

const site = join(root, "dist");
const port = Number(process.env.PORT ?? 8080);
const { url } = await serve(site, { port }).catch((error) => {
  if (error.code !== "EADDRINUSE") throw error;
  console.log(`Port ${port} is taken, so another is used.`);
  return serve(site);
});
console.log(`\nTickbound is at ${url}  (Ctrl+C stops it)`);
