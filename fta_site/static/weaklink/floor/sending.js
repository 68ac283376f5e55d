// A <form data-keep="its title"> is stored on the phone first, and forgotten only when the server says that it has it.
// Every page sends what is waiting. The server knows a repeat, so two tabs or a lost answer make no second record.

(() => {
  const RETRY_SECONDS = 15, PATIENCE_SECONDS = 120, MOST_PHOTO_BYTES = 25e6;
  const { user, userName } = document.body.dataset;
  const underWay = new Set();
  const arrived = [];
  let needsSignIn = false;
  let correcting; // the refused form that this page's form was filled from

  const newId = () => crypto.getRandomValues(new Uint32Array(4)).join("-");

  function element(tag, properties, ...children) {
    const made = Object.assign(document.createElement(tag), properties);
    made.append(...children);
    return made;
  }

  // Gives {saved}, {refused}, or {} for a form that must wait.
  async function send(kept, moment) {
    const body = new FormData();
    for (const { name, value, bytes, fileName } of kept.fields) {
      if (bytes) body.append(name, new Blob([bytes]), fileName);
      else body.append(name, value);
    }
    body.append("waited", Math.max(0, (Date.now() - kept.madeAt) / 1000));
    const headers = { "X-Kept-Form": moment, "X-CSRFToken": document.cookie.match(/(?:^|; )csrftoken=([^;]*)/)?.[1] ?? "" };
    const patience = new AbortController();
    setTimeout(() => patience.abort(), PATIENCE_SECONDS * 1000);
    try {
      const answer = await fetch(kept.action, { method: "POST", body, headers, redirect: "manual", signal: patience.signal });
      needsSignIn = answer.type === "opaqueredirect";
      const reason = { 403: "You may not do this now.", 404: "Its page is gone.", 413: "The photos are too large." }[answer.status];
      if (reason) return { refused: { __all__: [reason] } };
      const { saved, refused } = await answer.json();
      return { saved, refused };
    } catch {
      return {}; // no signal, or something other than Weaklink answered
    }
  }

  async function sendWaiting() {
    for (const kept of await keptForms.all().catch(() => [])) {
      if (kept.user !== user || kept.refused || underWay.has(kept.id) || !navigator.onLine) continue;
      underWay.add(kept.id);
      const { saved, refused } = await send(kept, "later");
      if (saved) arrived.push({ title: kept.title, saved });
      if (refused) await keptForms.put({ ...kept, refused });
      if (saved) await keptForms.remove(kept);
      else underWay.delete(kept.id);
    }
    await showKept();
  }

  function notice(level, ...children) {
    return element("div", { className: `alert alert-${level} text-break`, role: "status" }, ...children);
  }

  function noticeOf(kept) {
    const title = element("strong", {}, kept.title);
    if (kept.user !== user) return notice("warning", title, ` is waiting on this phone until ${kept.userName} signs in.`);
    if (!kept.refused) {
      const signIn = [element("a", { className: "alert-link", href: kept.action }, "Sign in"), " to send it."];
      const next = needsSignIn ? signIn : ["It is sent when there is a signal and Weaklink is open."];
      return notice("warning", title, " is waiting on this phone. ", ...next);
    }
    const typed = kept.fields.filter(({ name, value }) => ["description", "note"].includes(name) && value);
    const discard = () => confirm("Discard it for good?") && keptForms.remove(kept).then(showKept);
    return notice(
      "danger", title, ` was not accepted. ${Object.values(kept.refused).flat().join(" ")}`,
      ...typed.map(({ value }) => element("div", {}, element("q", {}, value))),
      element("div", { className: "actions mt-2" },
        element("a", { className: "btn btn-sm btn-primary", href: `${kept.action}?kept=${kept.id}` }, "Correct it"),
        element("button", { className: "btn btn-sm btn-light", onclick: discard }, "Discard it")),
    );
  }

  async function showKept() {
    const all = (await keptForms.all().catch(() => [])).filter(({ id }) => id !== correcting?.id);
    const sent = arrived.map(({ title, saved }) =>
      notice("success", element("strong", {}, title), " is sent. ", element("a", { className: "alert-link", href: saved }, "See it")));
    const box = element("div", { id: "kept-forms", className: "narrow d-print-none" }, ...sent, ...all.map(noticeOf));
    const shown = document.getElementById("kept-forms");
    if (shown?.isEqualNode(box)) return; // or a screen reader would say it all again
    shown?.remove();
    if (box.children.length) document.querySelector("main").prepend(box);
  }

  function showRefusal(form, refused) {
    for (const old of form.querySelectorAll(".alert-danger, .invalid-feedback")) old.remove();
    const reasons = Object.entries(refused).map(([name, texts]) => {
      const field = form.querySelector(`[name="${name}"]`)?.closest(".field");
      field?.closest("details")?.setAttribute("open", "");
      field?.append(element("div", { className: "invalid-feedback d-block" }, texts.join(" ")));
      return texts.join(" ");
    });
    if (!reasons.length) return;
    const summary = element("div", { className: "alert alert-danger", role: "alert", tabIndex: -1 }, `This is not saved yet. ${reasons.join(" ")}`);
    form.prepend(summary);
    summary.focus();
  }

  // What the server would refuse is better said now, while the writer is still at the machine.
  async function plainRefusal(form) {
    const data = new FormData(form);
    const photos = data.getAll("photos").filter((file) => file.name);
    for (const photo of photos) {
      if (photo.size > MOST_PHOTO_BYTES) return { photos: [`${photo.name} is too large: a photo may have 25 MB.`] };
      const isImage = await createImageBitmap(photo).then(() => true, () => false);
      if (!isImage && !navigator.onLine) return { photos: [`${photo.name} is not a photo that can be read.`] };
    }
    const isBlank = data.has("words") && !photos.length && !["event", "words", "description"].some((name) => data.get(name)?.trim());
    return isBlank ? { __all__: ["Say what is wrong: choose a fault, or describe it in a few words."] } : null;
  }

  async function submit(form) {
    const refusal = await plainRefusal(form);
    if (refusal) return showRefusal(form, refusal);
    const { id = newId(), madeAt = Date.now() } = correcting ?? {};
    const fields = await keptForms.fieldsOf(form);
    const kept = { id, madeAt, user, userName, title: form.dataset.keep, action: new URL(form.action).pathname, fields };
    underWay.add(id);
    const isKept = await keptForms.put(kept).then(() => true, () => false);
    const { saved, refused } = navigator.onLine ? await send(kept, "now") : {};
    if (isKept && (saved || refused)) await (refused && correcting ? keptForms.put({ ...kept, refused }) : keptForms.remove(kept));
    if (saved) return location.assign(saved);
    underWay.delete(id);
    if (refused) return showRefusal(form, refused);
    if (!isKept) return showRefusal(form, { __all__: ["There is no signal, and this browser cannot store it. Keep this page open, and send it again."] });
    correcting = undefined;
    showRefusal(form, {});
    form.reset();
    renewToken(form);
    await showKept();
    window.scrollTo({ top: 0, behavior: "instant" });
  }

  function renewToken(form) {
    if (form.elements.token) form.elements.token.value = newId();
  }

  document.addEventListener("submit", async (event) => {
    const form = event.target;
    if (!("keep" in form.dataset)) return;
    event.preventDefault();
    const button = form.querySelector("button:not([type='button'])");
    if (button.disabled) return;
    const label = button.textContent;
    Object.assign(button, { disabled: true, textContent: "Sending…" });
    try {
      await submit(form);
    } catch {
      showRefusal(form, { photos: ["A photo could not be read. Choose it again."] });
    }
    Object.assign(button, { disabled: false, textContent: label });
  });

  // The page that opens with no signal is fetched ahead: into the browser's cache, and the service worker's.
  async function keepNoSignalPage(address) {
    const isFresh = Date.now() - localStorage.getItem("no-signal-at") < 3600e3;
    const answer = await fetch(address, { cache: isFresh ? "default" : "reload", redirect: "error" });
    if (!answer.ok) return;
    await answer.clone().arrayBuffer();
    if (!isFresh) localStorage.setItem("no-signal-at", Date.now());
    if (!navigator.serviceWorker) return;
    await (await caches.open("no-signal")).put(address, answer);
    await navigator.serviceWorker.register(new URL("../worker.js", new URL(address, location)));
  }

  async function start() {
    const form = document.querySelector("form[data-keep]");
    const id = new URLSearchParams(location.search).get("kept");
    correcting = form && id ? (await keptForms.all()).find((kept) => kept.id === id && kept.user === user && kept.refused) : undefined;
    if (correcting) {
      keptForms.refill(form, correcting.fields);
      showRefusal(form, correcting.refused);
    }
    if (form?.dataset.noSignal && navigator.onLine) keepNoSignalPage(form.dataset.noSignal).catch(() => {});
    if (!user) window.caches?.delete("no-signal");
    await sendWaiting();
  }

  document.addEventListener("form-filled-in", (event) => renewToken(event.target));
  window.addEventListener("online", sendWaiting);
  document.addEventListener("visibilitychange", () => document.hidden || sendWaiting());
  setInterval(sendWaiting, RETRY_SECONDS * 1000);
  start();
})();
