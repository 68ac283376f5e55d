// Where a label is scanned with no signal, shows the page that sending.js has stored. Browsers allow it only on HTTPS.

self.addEventListener("install", () => self.skipWaiting());
self.addEventListener("activate", (event) => event.waitUntil(self.clients.claim()));

self.addEventListener("fetch", (event) => {
  if (event.request.mode !== "navigate" || event.request.method !== "GET") return;
  const stored = () => caches.match(new URL("no-signal/", self.location), { ignoreVary: true });
  event.respondWith(fetch(event.request).catch(async () => (await stored()) ?? Response.error()));
});
