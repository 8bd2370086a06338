// Every form works without this. It adds the reading under a box, and marks without a reload.
"use strict";

const PAUSE = 300; // ms without typing before an answer is read
const BOX = ":is(input[type=text], textarea)[name]";
const timers = new Map();

function post(url, fields) {
  return fetch(url, { method: "POST", body: new URLSearchParams(fields) });
}

function tell(label, text, isTrouble) {
  const line = document.getElementById(`reading-${label}`);
  line.textContent = text;
  line.classList.toggle("trouble", isTrouble);
  document.getElementById(`shown-${label}`)?.replaceChildren();
}

async function showReading(box) {
  const typed = box.value;
  if (!typed.trim() || !box.form) return tell(box.name, "", false);
  if (typed.length > box.dataset.longest) return tell(box.name, `This is longer than ${box.dataset.longest} characters.`, true);
  try {
    const hidden = [...box.form.querySelectorAll("[type=hidden]")].map((each) => [each.name, each.value]);
    const reply = await post(box.form.dataset.reading, [...hidden, ["label", box.name], ["typed", typed]]);
    const reading = await reply.json();
    if (box.value !== typed || !timers.has(box.name)) return; // typed over, or submitted since
    const unsent = reading.readable && typed !== box.defaultValue && box.form.dataset.unsent;
    tell(box.name, unsent ? `${reading.text}. ${unsent}` : reading.text, !reading.readable);
    if (reading.maths) {
      const typeset = new DOMParser().parseFromString(reading.maths, "text/html").querySelector("math");
      document.getElementById(`reading-${box.name}`).replaceChildren("Read as", typeset, unsent || "");
    }
    if (reading.html) {
      const shown = new DOMParser().parseFromString(reading.html, "text/html").body.childNodes;
      document.getElementById(`shown-${box.name}`).replaceChildren(...shown);
    }
    letWideThingsScroll();
  } catch {
    tell(box.name, "", false); // the reading is a courtesy; a submission reports its own failure
  }
}

function readSoon(box) {
  clearTimeout(timers.get(box.name));
  timers.set(box.name, setTimeout(showReading, PAUSE, box));
}

// Take the server's marks, but keep the focus and whatever has been typed meanwhile.
function update(page) {
  const focused = document.activeElement;
  const part = focused.closest(".part");
  for (const old of document.querySelectorAll("[data-live]")) {
    const fresh = page.getElementById(old.id);
    if (!fresh || fresh.isEqualNode(old)) continue;
    const draft = old.querySelector(BOX), picker = old.querySelector("[type=file]");
    old.replaceChildren(...fresh.childNodes);
    if (picker?.files.length) old.querySelector("[type=file]")?.replaceWith(picker);
    const box = old.querySelector(`${BOX}:not([readonly])`);
    if (box && draft && draft.value !== draft.defaultValue && draft.value.trim() !== box.value.trim()) {
      box.value = draft.value;
      readSoon(box);
    }
  }
  document.dispatchEvent(new Event("marked"));
  if (part && !focused.isConnected) {
    const same = document.getElementById(focused.id);
    part.tabIndex = -1;
    (same && !same.disabled ? same : part).focus({ preventScroll: true });
  }
  letWideThingsScroll();
}

async function submit(form, label) {
  const fields = new FormData(form);
  for (const name of fields.keys()) {
    clearTimeout(timers.get(name));
    timers.delete(name);
  }
  form.setAttribute("aria-busy", "true");
  try {
    const seen = document.querySelector("[data-seen]")?.dataset.seen ?? "";
    fields.set("in_place", seen);
    const { send } = form.dataset; // where a form with attachments goes
    const picker = form.querySelector("[type=file]");
    const size = [...(picker?.files ?? [])].reduce((sum, file) => sum + file.size, 0);
    if (size > picker?.dataset.largest - 1e5) return tell(label, "These files are too large to send at once, so nothing was sent.", true);
    if (size) tell(label, "Sending…", false);
    const reply = await (send ? fetch(send, { method: "POST", body: fields }) : post(location.pathname + location.search, fields));
    const page = new DOMParser().parseFromString(await reply.text(), "text/html");
    if (page.getElementById(`part-${label}`)) {
      for (const line of form.querySelectorAll(".reading, .shown")) line.textContent = "";
      if (picker && reply.ok) picker.value = "";
      update(page);
    } else {
      tell(label, page.getElementById("trouble").textContent, true);
    }
  } catch {
    tell(label, "The server did not answer. Send this again: it will not count twice.", true);
  } finally {
    form.removeAttribute("aria-busy");
  }
}

// What scrolls sideways must be within reach of the keyboard.
function letWideThingsScroll() {
  for (const element of document.querySelectorAll(".wide, .reading")) {
    if (element.scrollWidth > element.clientWidth) element.tabIndex = 0;
  }
}

document.addEventListener("input", ({ target }) => {
  if (!target.form?.dataset.reading) return;
  if (target.matches(BOX)) readSoon(target);
  else if (target.matches("[name=files], [name=remove]")) tell(target.form.elements.part.value, target.form.dataset.unsent, false);
  else if (target.name) tell(target.name, (!target.defaultChecked && target.form.dataset.unsent) || "", false);
});

// In a box of several lines, Enter begins a new one.
document.addEventListener("keydown", ({ target, key, ctrlKey, metaKey }) => {
  if (key === "Enter" && (ctrlKey || metaKey) && target.form?.dataset.reading) target.form.requestSubmit();
});

document.addEventListener("submit", (event) => {
  const form = event.target;
  if (!form.dataset.reading || event.submitter?.matches(".aside")) return;
  event.preventDefault();
  const active = form.contains(document.activeElement) ? document.activeElement : event.submitter;
  const part = active?.closest(".part") ?? form.querySelector(".part");
  if (!form.hasAttribute("aria-busy")) submit(form, part.id.replace("part-", ""));
});

document.addEventListener("toggle", letWideThingsScroll, true);
window.addEventListener("beforeunload", (event) => {
  const isUnsent = (box) => (box.files ? box.files.length : box.value.trim() !== box.defaultValue.trim());
  const isTimed = document.getElementById("clock"); // its boxes are kept as they are typed
  if (!isTimed && [...document.querySelectorAll("[data-send] :is(textarea, [type=file])")].some(isUnsent)) event.preventDefault();
});
window.addEventListener("resize", letWideThingsScroll);
// On a slow connection, typing may begin before this script has come.
for (const box of document.querySelectorAll(`[data-reading] ${BOX}`)) if (box.value !== box.defaultValue) readSoon(box);
letWideThingsScroll();
