// Starts the page once its scripts and the first part of the wasm are there.

import { firstModule, wholeModule } from "./engine/module.ts";
import { forgetTabNotesUnlessReloaded } from "./state/storage.ts";

forgetTabNotesUnlessReloaded();

const status = document.getElementById("loading") as HTMLElement;
status.textContent = "Loading…";

async function keepForOffline() {
  const registration = await navigator.serviceWorker?.register("service-worker.js");
  registration?.active?.postMessage("refill");
}

async function load() {
  const [{ start }] = await Promise.all([import("./app.tsx"), firstModule]);
  await start(document.getElementById("app") as HTMLElement);
  // Without a service worker, as over plain http, only offline use is lost.
  if (import.meta.env.PROD) wholeModule.then(keepForOffline).catch(console.warn);
}

load().catch((error) => {
  status.textContent = `Tickbound could not start. ${error} Try reloading, or a newer browser.`;
  console.error(error);
});
