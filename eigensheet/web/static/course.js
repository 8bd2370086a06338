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
  const stays = isSame && form && "stay" in form.dataset && !one("[data-focus]", page);
  const [top, focused] = [stays ? scrollY : 0, stays && document.activeElement.id];
  if (address !== location.href && !address.endsWith("/problems/upload")) history.pushState(null, "", address);
  document.title = page.title;
  document.body.replaceWith(page.body);
  if (form) scrollTo(0, top);
  prepare(Math.max(place, 0));
  if (form && document.activeElement === document.body) (document.getElementById(focused) ?? one("main")).focus({ preventScroll: true });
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

// A file that was handed in is turned into pictures only when somebody looks at it.
async function load(details) {
  const address = details.dataset.load;
  if (!address || !details.open) return;
  delete details.dataset.load;
  const place = one(".handed-in", details);
  place.textContent = "Loading…";
  try {
    const page = parse(await (await fetch(address)).text());
    place.replaceWith(one(".handed-in, #trouble", page));
  } catch {
    place.textContent = "It could not be shown. Download it instead.";
  }
}

function filter(box) {
  const plain = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
  const words = plain(box.value).split(/\s+/);
  for (const each of all(box.dataset.filter)) each.hidden = !words.every((word) => plain(each.textContent).includes(word));
}

// A category can be chosen as soon as it is named. An option's value is that of its row's `group-was`.
function offerCategories(form) {
  const keys = all("[name=group-was]", form).map((each) => each.value);
  for (const [at, { value: name }] of all("[name=group-name]", form).entries()) {
    for (const select of all("[data-category]", form)) {
      const option = [...select.options].find((each) => each.value === keys[at]);
      if (name.trim()) (option ?? select.appendChild(new Option("", keys[at]))).text = name;
      else if (keys[at].startsWith("#")) option?.remove();
    }
  }
}

function letWideThingsScroll() {
  for (const each of all(".wide")) {
    if (each.scrollWidth > each.clientWidth || each.matches(".tall")) each.tabIndex = 0;
    each.classList.toggle("overflows", each.scrollWidth > each.clientWidth);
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
  all("[data-load]").forEach(load);
}

document.addEventListener("toggle", ({ target }) => load(target), true);

document.addEventListener("submit", (event) => {
  const form = event.target;
  if (form.method !== "post" || "plain" in form.dataset || event.submitter?.hasAttribute("data-plain")) return;
  event.preventDefault();
  if (form.dataset.confirm && !confirm(form.dataset.confirm)) return;
  const unsaved = all("[data-guard][data-dirty]").some((each) => each !== form);
  if (unsaved && !confirm("Other changes on this page have not been saved. Go on and lose them?")) return;
  if (!form.hasAttribute("aria-busy")) send(form, event.submitter);
});

document.addEventListener("input", ({ target }) => {
  clearTimeout(pause);
  if (target.dataset.search) pause = setTimeout(search, 150, target);
  else if (target.dataset.filter) filter(target);
  else if (target.form) {
    target.form.dataset.dirty = "";
    if (target.name === "group-name") offerCategories(target.form);
    if (target.form.dataset.preview) pause = setTimeout(preview, 350, target.form);
  }
});

document.addEventListener("change", ({ target }) => {
  if (target.type === "file" && target.files.length) target.form.requestSubmit();
});

document.addEventListener("click", (event) => {
  const { target } = event;
  const { open, redraw, copy } = target.closest("button, a")?.dataset ?? {};
  if (open && !document.getElementById(open).open) document.getElementById(open).showModal();
  if (redraw) {
    const form = document.getElementById(redraw);
    form.elements.sample.value++;
    preview(form);
  }
  if (copy) {
    event.preventDefault();
    if (navigator.clipboard) navigator.clipboard.writeText(copy).then(() => (target.textContent = "Copied"));
    else prompt("Copy the link:", copy);
  }
});

document.addEventListener("keydown", (event) => {
  const { target, key } = event;
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  if (key === "Enter" && (target.dataset.search || target.dataset.filter)) return event.preventDefault();
  if (key === "Enter" && "column" in target.dataset) {
    const boxes = all("[data-column]");
    const next = boxes[boxes.indexOf(target) + 1];
    if (next) event.preventDefault();
    next?.focus();
    return next?.select();
  }
  if (target.matches("input, textarea, select") || event.repeat) return;
  one(`[data-shortcut="${CSS.escape(key.toLowerCase())}"]`)?.click();
});

// The desk's keys act only while the focus is within it.
document.addEventListener("keydown", (event) => {
  const { target, key } = event;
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
