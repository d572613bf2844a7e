// Keeps a whole release for use offline. The build puts RELEASE before this text.
//
// Every file but index.html has its content's hash in its name, so a page can only ever load the
// files of its own release. index.html comes from the network where it can, which brings updates.

const PREFIX = `tickbound ${registration.scope} `;
const CACHE = PREFIX + RELEASE.id;
const PATIENCE_MS = 3000;

const isPage = (url) => ["./", "index.html"].some((name) => path(name) === path(url));
const path = (url) => new URL(url, registration.scope).pathname;

async function keepRelease() {
  const page = await fetch("index.html", { cache: "no-cache" });
  const html = await page.text();
  if (!html.includes(RELEASE.entry)) throw new Error("index.html is of another release");
  const cache = await caches.open(CACHE);
  await cache.addAll(RELEASE.files);
  // A new response, since one that was redirected may not answer a navigation.
  await cache.put("index.html", new Response(html, { headers: { "Content-Type": "text/html" } }));
}

/** The browser, or another site on this host, may have deleted the cache or a part of it. */
async function refill() {
  const names = ["index.html", ...RELEASE.files];
  const options = { cacheName: CACHE, ignoreVary: true };
  const kept = await Promise.all(names.map((name) => caches.match(name, options)));
  if (kept.includes(undefined)) await keepRelease();
}

async function dropOldReleases() {
  const others = (await caches.keys()).filter((name) => name.startsWith(PREFIX) && name !== CACHE);
  // The last one stays, as tabs that are still open start their workers from it.
  await Promise.all(others.slice(0, -1).map((name) => caches.delete(name)));
  await clients.claim();
}

async function page(request) {
  const online = fetch(request, { cache: "no-cache" });
  const kept = await caches.match("index.html", { cacheName: CACHE });
  if (!kept) return online;
  return Promise.race([
    online.then((response) => (response.status < 400 ? response : kept)).catch(() => kept),
    new Promise((resolve) => setTimeout(resolve, PATIENCE_MS, kept)),
  ]);
}

async function file(request) {
  return (await caches.match(request, { ignoreVary: true })) ?? fetch(request);
}

addEventListener("install", (event) => event.waitUntil(keepRelease().then(() => skipWaiting())));
// The page sends a message on each visit, once it has loaded.
addEventListener("message", (event) => event.waitUntil(refill()));
addEventListener("activate", (event) => event.waitUntil(dropOldReleases()));
addEventListener("fetch", (event) => {
  const { request } = event;
  if (request.mode === "navigate" && isPage(request.url)) event.respondWith(page(request));
  else if (path(request.url).startsWith(path("assets/"))) event.respondWith(file(request));
});
