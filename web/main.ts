// Starts the wasm, and only then the page, whose modules call it as they load.

import init from "#wasm";
import { wasmModule } from "./engine/module.ts";
import { forgetTabDraftUnlessReloaded } from "./state/storage.ts";

forgetTabDraftUnlessReloaded();

const status = document.getElementById("loading") as HTMLElement;
status.textContent = "Loading…";

async function keepForOffline() {
  const registration = await navigator.serviceWorker?.register("service-worker.js");
  registration?.active?.postMessage("refill");
}

async function load() {
  await init({ module_or_path: wasmModule });
  const { start } = await import("./app.tsx");
  start(document.getElementById("app") as HTMLElement);
  // Without a service worker, as over plain http, only offline use is lost.
  if (import.meta.env.PROD) keepForOffline().catch(console.warn);
}

load().catch((error) => {
  status.textContent = `Tickbound could not start. ${error} Try reloading, or a newer browser.`;
  console.error(error);
});
