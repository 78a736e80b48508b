// Keeps one release of the app, and shows it wherever a page does not come. It never touches the queue.

const CACHE = `metro-${RELEASE.version}`;
const SHELL = "/app/";
// The pages that the app can draw itself, and so need not wait long for.
const DRAWN = /^\/(assets\/\d+\/(fault\/|record\/[^/]+\/)?|warnings\/)?$/;
const PATIENCE_MS = 8000;
const shells = new Set();

const cached = (address) => caches.match(address, { cacheName: CACHE, ignoreVary: true });

self.addEventListener("install", (event) => {
  const requests = [SHELL, ...RELEASE.files].map((address) => new Request(address, { cache: "reload" }));
  event.waitUntil(caches.open(CACHE).then((cache) => cache.addAll(requests)).then(() => self.skipWaiting()));
});

self.addEventListener("activate", (event) => {
  const drop = (names) => Promise.all(names.filter((name) => name !== CACHE).map((name) => caches.delete(name)));
  event.waitUntil(caches.keys().then(drop).then(() => self.clients.claim()));
});

async function page(event, path) {
  const shell = await cached(SHELL);
  if (!shell) return fetch(event.request);
  const isDrawn = DRAWN.test(path) || RELEASE.forms.includes(path.replace(/\d+/, "{id}"));
  const patience = new Promise((resolve) => isDrawn && setTimeout(resolve, PATIENCE_MS));
  const response = path !== SHELL && (await Promise.race([fetch(event.request).catch(() => null), patience]));
  if (response && !(isDrawn && response.status >= 500)) return response;
  shells.add(event.resultingClientId);
  return shell;
}

/** The cached shell gets the scripts of its own release, and a server's page those of the server's. */
async function file(event) {
  const own = await cached(event.request.url);
  return (shells.has(event.clientId) && own) || fetch(event.request).catch(() => own ?? Response.error());
}

self.addEventListener("fetch", (event) => {
  const { method, mode, url } = event.request;
  const { pathname } = new URL(url);
  if (method !== "GET") return;
  if (mode === "navigate") event.respondWith(page(event, pathname));
  else if (RELEASE.files.includes(pathname)) event.respondWith(file(event));
});
