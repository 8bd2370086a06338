// A course's pages. This adds sending without a reload, previews, progress and the desk's keys.
"use strict";

const one = (selector, within = document) => within.querySelector(selector);
const all = (selector, within = document) => [...within.querySelectorAll(selector)];
const parse = (html) => new DOMParser().parseFromString(html, "text/html");
const NO_REPLY = "The server did not answer. Nothing here is lost: try again.";
let pause, polling, latest = 0;

function complain(form, text) {
  one(".complaint")?.remove();
  const line = document.createElement("p");
  line.className = "notice warning complaint instructions";
  line.setAttribute("role", "alert");
  line.textContent = text;
  (one(".sticky", form) ?? form).append(line);
  line.scrollIntoView({ block: "nearest" });
}

function forgetFiles(form) {
  for (const each of all("[type=file]", form)) each.value = "";
}

// XMLHttpRequest, as fetch cannot tell how an upload is going.
function send(form, button) {
  const fields = new FormData(form, button);
  const size = [...fields.values()].reduce((sum, value) => sum + (value.size ?? 0), 0);
  if (size > Number(form.dataset.largest ?? Infinity)) {
    forgetFiles(form);
    return complain(form, `That is past the limit of ${form.dataset.largest / 1e6} MB. Nothing was sent.`);
  }
  const request = new XMLHttpRequest();
  const bar = size ? form.appendChild(document.createElement("progress")) : null;
  bar?.setAttribute("aria-label", "Uploading");
  if (bar) request.upload.onprogress = (event) => (bar.value = event.loaded / event.total);
  request.onloadend = () => {
    form.removeAttribute("aria-busy");
    bar?.remove();
    const page = parse(request.responseText);
    if (request.status === 200) return show(page, request.responseURL, form);
    forgetFiles(form);
    complain(form, page.getElementById("trouble")?.textContent ?? NO_REPLY);
  };
  form.setAttribute("aria-busy", "true");
  request.open("POST", form.getAttribute("action") ?? location.href);
  request.send(form.enctype === "multipart/form-data" ? fields : new URLSearchParams(fields));
}

function show(page, address, form) {
  const place = all(".case").indexOf(form);
  const isSame = new URL(address).pathname === location.pathname;
  const top = isSame && form?.id === "editor" ? scrollY : 0;
  if (address !== location.href && !address.endsWith("/problems/upload")) history.pushState(null, "", address);
  document.title = page.title;
  document.body.replaceWith(page.body);
  if (form) scrollTo(0, top);
  prepare(Math.max(place, 0));
  if (form && document.activeElement === document.body) one("main").focus({ preventScroll: true });
}

async function preview(form) {
  const turn = ++latest;
  const reply = await fetch(form.dataset.preview, { method: "POST", body: new URLSearchParams(new FormData(form)) });
  const page = parse(await reply.text());
  if (turn !== latest || !form.isConnected) return;
  const trouble = page.getElementById("trouble");
  one("#preview").replaceChildren(...(trouble ? [trouble] : page.body.childNodes));
  letWideThingsScroll();
}

async function search(box) {
  const turn = ++latest;
  const reply = await fetch(`${box.dataset.search}?${new URLSearchParams({ q: box.value })}`);
  const found = new Set(await reply.json());
  if (turn !== latest) return;
  for (const each of all("[data-source]")) each.hidden = !found.has(each.dataset.source);
  for (const shelf of all("[data-shelf]")) shelf.hidden = !one("[data-source]:not([hidden])", shelf);
  one("[data-found]").textContent = box.value ? `${found.size} found.` : "";
}

async function follow(card) {
  try {
    const job = await (await fetch(card.dataset.job)).json();
    if (!card.isConnected) return;
    if (!job.going && card.dataset.then) {
      one("[data-stage]", card).textContent = "Your download is starting.";
      one("progress", card).remove();
      return location.assign(card.dataset.then);
    }
    if (!job.going) return show(parse(await (await fetch(location.href)).text()), location.href);
    const bar = one("progress", card);
    one("[data-stage]", card).textContent = job.total ? `${job.stage}: ${job.done} of ${job.total}` : job.stage;
    if (job.total) Object.assign(bar, { max: job.total, value: job.done });
    else bar.removeAttribute("value");
  } catch {
    // The server may be restarting, and the job goes on without it.
  }
  polling = setTimeout(follow, 600, card);
}

function letWideThingsScroll() {
  for (const each of all(".wide")) {
    if (each.scrollWidth > each.clientWidth || each.matches(".tall")) each.tabIndex = 0;
  }
}

function prepare(place = 0) {
  document.body.classList.add("scripted");
  clearTimeout(polling);
  if (one("[data-job]")) follow(one("[data-job]"));
  for (const each of all("[data-zone]")) each.value = Intl.DateTimeFormat().resolvedOptions().timeZone;
  const cases = all(".case");
  (one("[data-focus]") ?? cases[Math.min(place, cases.length - 1)] ?? one("[data-desk]"))?.focus({ preventScroll: !place });
  letWideThingsScroll();
}

document.addEventListener("submit", (event) => {
  const form = event.target;
  if (form.method !== "post" || "plain" in form.dataset || event.submitter?.hasAttribute("data-plain")) return;
  event.preventDefault();
  if (form.dataset.confirm && !confirm(form.dataset.confirm)) return;
  if (!form.hasAttribute("aria-busy")) send(form, event.submitter);
});

document.addEventListener("input", ({ target }) => {
  clearTimeout(pause);
  if (target.dataset.search) pause = setTimeout(search, 150, target);
  else if (target.form?.dataset.preview) {
    target.form.dataset.dirty = "";
    pause = setTimeout(preview, 350, target.form);
  }
});

document.addEventListener("change", ({ target }) => {
  if (target.type === "file" && target.files.length) target.form.requestSubmit();
});

document.addEventListener("click", ({ target }) => {
  const { open, redraw, copy } = target.closest("button")?.dataset ?? {};
  if (open && !document.getElementById(open).open) document.getElementById(open).showModal();
  if (redraw) {
    const form = document.getElementById(redraw);
    form.elements.sample.value++;
    preview(form);
  }
  if (copy) {
    if (navigator.clipboard) navigator.clipboard.writeText(copy).then(() => (target.textContent = "Copied"));
    else prompt("Copy the link:", copy);
  }
});

// The desk's keys act only while the focus is within it.
document.addEventListener("keydown", (event) => {
  const { target, key } = event;
  if (key === "Enter" && target.dataset.search) return event.preventDefault();
  if (!target.closest("[data-desk]") || event.ctrlKey || event.metaKey || event.altKey) return;
  const here = target.closest(".case");
  if (target.matches("input:not([type=checkbox]), textarea, select")) {
    const hasScore = here.elements.score?.value.trim();
    if (key === "Escape" || (key === "Enter" && target.name === "note" && !hasScore)) {
      event.preventDefault();
      here.focus();
    }
    return;
  }
  const cases = all(".case");
  const step = { j: 1, k: -1 }[key.toLowerCase()];
  const control = key.toLowerCase() === "u" ? one("[data-own] button") : here && one(`[data-key="${CSS.escape(key.toLowerCase())}"]`, here);
  if (step) cases[cases.indexOf(here) + step]?.focus();
  else if (!control) return;
  else if (!control.matches("button")) {
    control.closest("details")?.setAttribute("open", "");
    control.focus();
  } else if (!event.repeat) control.click();
  event.preventDefault();
});

window.addEventListener("beforeunload", (event) => one("[data-guard][data-dirty]") && event.preventDefault());
window.addEventListener("popstate", () => location.hash || location.reload());
window.addEventListener("resize", letWideThingsScroll);
prepare();
