// The marking screen: keys, pins, and the next script loaded before it is wanted.
// A mark is saved behind the next script. If that fails, its own script comes back as it was left.
"use strict";

const screen = () => document.getElementById("screen");
const one = (selector, within = screen()) => within.querySelector(selector);
const all = (selector, within = screen()) => [...within.querySelectorAll(selector)];
const NO_REPLY = "The server did not answer. Try again.";
const NO_CHOICE = "Tick an item, or press 0 if none applies.";
const GLANCE = 350; // ms, within which Enter on an untouched script was meant for the last one

let ahead; // a promise of the next script
let saving = Promise.resolve();
let unsaved = 0, isBusy = false, zoom = 1, untouched = "", shownAt = 0;
const refused = []; // screens whose marks were not saved

class Refusal extends Error {}

async function request(address, form) {
  const options = form && { method: "POST", body: form, headers: { Accept: "application/json" } };
  const reply = await fetch(address, options).catch(() => Promise.reject(new Refusal(NO_REPLY)));
  if (reply.ok) return reply;
  const page = new DOMParser().parseFromString(await reply.text(), "text/html");
  const cause = page.getElementById("trouble")?.textContent.trim() ?? NO_REPLY;
  throw Object.assign(new Refusal(cause), { isStale: reply.status === 409 });
}

async function load(address, form) {
  const reply = await request(address, form);
  const page = new DOMParser().parseFromString(await reply.text(), "text/html");
  const main = page.getElementById("screen") && document.adoptNode(page.getElementById("screen"));
  if (main) await Promise.allSettled(all("img", main).slice(0, 3).map((each) => each.decode()));
  return { main, address: reply.url, title: page.title };
}

const fieldsOf = (form) => new URLSearchParams(new FormData(form));
const entered = () => String(fieldsOf(one("#mark")));

function tell(words, isTrouble = false) {
  one("#told").textContent = words;
  one("#told").classList.toggle("trouble", isTrouble);
}

function lookAhead() {
  const address = `${screen().dataset.next}&prefetch=1`;
  ahead = saving.then(() => load(address));
  ahead.catch(() => {}); // it is asked for again when it is wanted
}

async function show({ main, address, title }, remember = true) {
  if (!main) {
    await saving;
    untouched = entered();
    return refused.length ? undefined : location.assign(screen().dataset.list);
  }
  screen().replaceWith(main);
  document.title = title;
  if (remember && address !== location.href) history.pushState(null, "", address);
  prepare();
}

function prepare() {
  [untouched, shownAt] = [entered(), performance.now()];
  one("#back").hidden = false;
  screen().style.setProperty("--zoom", zoom);
  for (const page of all("[data-focus]")) {
    page.closest(".window").scrollTop = page.offsetTop + page.dataset.focus * page.offsetHeight;
  }
  drawPins();
  addUp();
  one("#view").focus({ preventScroll: true });
  lookAhead();
}

function addUp() {
  const form = one("#mark"), most = Number(form.dataset.most);
  const typed = form.elements.adjustment.value.replace(/\s/g, "").replace(/[−–]/, "-").replace(",", ".");
  const extra = typed.endsWith("%") ? (most * typed.slice(0, -1)) / 100 : Number(typed);
  const ticked = all("[name=item]:checked").reduce((sum, each) => sum + Number(each.dataset.points), 0);
  const score = Math.min(most, Math.max(0, Number(form.dataset.start) + ticked + extra));
  one("output").value = Number.isNaN(score) || lacksChoice() ? "–" : Math.round(100 * score) / 100;
}

function lacksChoice() {
  const form = one("#mark");
  return "needsChoice" in form.dataset && !one(".items :checked") && !form.elements.adjustment.value.trim();
}

function drawPins() {
  for (const old of all(".pin")) old.remove();
  all("#pins li").forEach((row, at) => {
    const [picture, x, y] = all("input", row).map((each) => each.value);
    const pin = Object.assign(document.createElement("span"), { className: "pin", textContent: at + 1 });
    Object.assign(pin.style, { left: `${100 * x}%`, top: `${100 * y}%` });
    all(".page").find((each) => each.dataset.picture === picture)?.append(pin);
  });
}

function addPin(page, clientX, clientY) {
  const { left, top, width, height } = page.getBoundingClientRect();
  for (const row of all("#pins li")) if (!one("[name=pin-text]", row).value.trim()) row.remove();
  const row = one("template").content.firstElementChild.cloneNode(true);
  const [picture, x, y, text] = all("input", row);
  const share = (offset, size) => Math.min(1, Math.max(0, offset / size)).toFixed(4);
  [picture.value, x.value, y.value] = [page.dataset.picture, share(clientX - left, width), share(clientY - top, height)];
  one("#pins").append(row);
  drawPins();
  text.focus();
}

function pinInView() {
  const { left, top, width, height } = one("#view").getBoundingClientRect();
  const pages = all("#view.window .page"), middle = top + height / 2;
  const page = pages.find((each) => each.getBoundingClientRect().bottom > middle) ?? pages.at(-1);
  if (page) addPin(page, left + width / 2, middle);
}

// Carry what the marker has entered over to a fresh copy of the same script.
function carry(from, ticksNewItems) {
  const [old, fresh] = [one("#mark", from), one("#mark")];
  for (const box of all(".items input")) {
    const was = all(".items input", old).find((each) => each.value === box.value);
    box.checked = was ? was.checked : ticksNewItems;
  }
  if (one("[name=item]:checked")) fresh.elements.nothing.checked = false;
  for (const name of ["comment", "adjustment", "reply"]) {
    if (fresh.elements[name] && old.elements[name]) fresh.elements[name].value = old.elements[name].value;
  }
  one("#pins").replaceWith(one("#pins", old));
  drawPins();
  addUp();
}

async function act(step) {
  if (isBusy) return;
  isBusy = true;
  try {
    await step();
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    tell(error.message, true);
  } finally {
    isBusy = false;
    if (refused.length) act(bringBack);
  }
}

async function bringBack() {
  const { page, error } = refused.shift();
  const fresh = error.isStale && (await load(page.address).catch(() => null));
  await show(fresh?.main ? fresh : page);
  const work = (main) => one("[name=seen]", one("#mark", main)).value.slice(0, 8);
  if (!fresh?.main) untouched = "";
  else if (work(fresh.main) !== work(page.main)) carry(page.main, false); // the student has changed it
  const cause = error.message.replace("Reload the page to change theirs.", "Theirs is shown now.");
  tell(`Not saved. ${cause}`, true);
}

const goOn = async () => show(await ahead.catch(() => load(screen().dataset.next)));

async function save() {
  if (lacksChoice()) return tell(NO_CHOICE, true);
  if (entered() === untouched && performance.now() - shownAt < GLANCE) return;
  const form = one("#mark"), fields = fieldsOf(form);
  const page = { main: screen(), address: location.href, title: document.title };
  let isSaved = false;
  unsaved++;
  saving = saving.then(async () => {
    try {
      const { told, done } = await (await request(form.action, fields)).json();
      isSaved = true;
      const isSame = screen().dataset.question === page.main.dataset.question;
      if (!one("#told.trouble") || screen() === page.main) tell(isSame ? told : `${told} This is another question.`);
      if (isSame && one("#done")) {
        one("#done").textContent = one("progress").value = done;
      }
    } catch (error) {
      refused.push({ page, error });
      act(bringBack);
    } finally {
      unsaved--;
    }
  });
  // The script that was loaded ahead may be one of the group.
  let next = fields.has("also") ? null : await ahead.catch(() => null);
  if (!next?.main) {
    await saving;
    if (!isSaved) return;
    untouched = entered();
    next = await load(screen().dataset.next);
  }
  if (!refused.some((each) => each.page === page)) await show(next);
}

function mayLeave() {
  if (entered() === untouched) return true;
  [untouched, shownAt] = [entered(), 0];
  tell("This mark is not saved. Press Enter to save it, or do that again to leave it.", true);
  return false;
}

async function reopen(address, form, keeps) {
  await saving;
  const before = screen(), fresh = await load(address, form), isChanged = entered() !== untouched;
  await show(fresh);
  const isEdit = form?.has("was-text");
  const hasNew = isEdit && all("[name=item]").length > all("[name=item]", before).length;
  if (keeps && fresh.main && (isChanged || hasNew)) carry(before, Boolean(isEdit));
  if (hasNew) tell(`${one("#told").textContent} The new item is ticked for this script.`);
}

document.addEventListener("submit", (event) => {
  const form = event.target;
  event.preventDefault();
  if (form.id === "mark") act(save);
  else act(() => reopen(form.action, fieldsOf(form), form.matches(".editor")));
});

document.addEventListener("click", (event) => {
  const page = event.target.closest("#view.window .page"), link = event.target.closest("a, #back");
  if (page) return addPin(page, event.clientX, event.clientY);
  if (!link?.matches("#skip, #back, [data-open]") || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  if ("keeps" in link.dataset) act(() => reopen(link.href, undefined, true));
  else if (isBusy || !mayLeave()) return;
  else if (link.id === "back") history.back();
  else act(link.id === "skip" ? goOn : () => reopen(link.href));
});

document.addEventListener("input", ({ target }) => {
  if (target.name === "nothing") for (const box of all("[name=item]")) box.checked = false;
  if (target.name === "item") one("[name=nothing]").checked = false;
  if (one("#told").textContent === NO_CHOICE) tell("");
  addUp();
});

document.addEventListener("toggle", ({ target }) => target.id === "edit" && target.open && all("[name=points]", target).at(-1).focus(), true);

document.addEventListener("keydown", (event) => {
  const { key, target } = event;
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  if (event.repeat && ["Enter", "z"].includes(key)) return event.preventDefault();
  if (key === "Escape") {
    one("#edit").open = false;
    return one("#view").focus({ preventScroll: true });
  }
  if (target.matches("input:not([type=checkbox]), select")) return;
  if (key === "Enter" && target.matches("a, button, summary")) return;
  const zoomBy = (factor) => screen().style.setProperty("--zoom", (zoom = Math.min(4, Math.max(0.4, zoom * factor))));
  const keyed = all("[data-key]").find((each) => each.dataset.key === key.toLowerCase());
  const action = {
    Enter: () => one("#mark").requestSubmit(),
    ArrowRight: () => one("#skip").click(),
    ArrowLeft: () => one("#back").click(),
    "+": () => zoomBy(1.25),
    "=": () => zoomBy(1.25),
    "-": () => zoomBy(0.8),
    p: pinInView,
  }[key] ?? (keyed && (() => (keyed.matches("input:not([type=checkbox])") ? (keyed.focus(), keyed.select()) : keyed.click())));
  if (!action && key === "g") tell("No answer like this one is free to be marked with it.");
  if (!action) return;
  event.preventDefault();
  // A key that is pressed between two scripts was meant for neither.
  if (!isBusy) action();
});

window.addEventListener("popstate", async () => {
  await saving;
  const address = location.href;
  const page = await load(address).catch((error) => tell(error.message, true));
  if (page && address === location.href) show(page, false);
});
window.addEventListener("beforeunload", (event) => (unsaved || entered() !== untouched) && event.preventDefault());
window.addEventListener("pageshow", (event) => event.persisted && location.reload());
prepare();
