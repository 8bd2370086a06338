// A timed sheet: shows the server's clock, and keeps the server's copy of the boxes up to date.
"use strict";

// A reload can overtake the last save, so the new page takes those keystrokes from the old one.
const UNSAVED = `unsaved ${document.querySelector("[name=sheet]").value}`;

function takeUnsaved() {
  try {
    const { at = 0, typed = {} } = JSON.parse(sessionStorage.getItem(UNSAVED) ?? "{}");
    sessionStorage.removeItem(UNSAVED);
    return { at, typed };
  } catch {
    return { at: 0, typed: {} }; // a browser may forbid storage within an LMS's frame
  }
}

function sendDrafts(address, typed) {
  const hidden = [...document.querySelector("form.group").querySelectorAll("[name=csrf], [name=sheet]")];
  const body = new URLSearchParams([...hidden.map((each) => [each.name, each.value]), ...Object.entries(typed)]);
  return fetch(address, { method: "POST", body, keepalive: true, signal: AbortSignal.timeout(8000) });
}

if (document.getElementById("ended")) {
  const { typed } = takeUnsaved();
  if (Object.keys(typed).length) {
    const keep = () => sessionStorage.setItem(UNSAVED, JSON.stringify({ typed }));
    const sent = sendDrafts(document.getElementById("ended").dataset.drafts, typed);
    sent.then((reply) => (reply.status < 500 ? location.reload() : keep()), keep);
  }
} else {
  const clock = document.getElementById("clock");
  const [display, state] = clock.children;
  const TICK = 250; // ms
  const SAVE_EVERY = 1500;
  const CHECK_EVERY = 20_000; // more time may have been granted
  const AFTERWARDS = 2500; // the server still takes the last keystrokes

  let ends = Date.now() + 1000 * clock.dataset.left;
  let saved = boxes();
  let lastSent = Date.now();
  let isSending = false;
  let isLeaving = false;
  let hasFailed = false;

  function boxes() {
    const typed = {};
    for (const box of document.querySelectorAll("form.group :is(textarea, input[type=text], input:checked)[name]")) {
      typed[box.name] = box.value;
    }
    return typed;
  }

  function changes() {
    return Object.fromEntries(Object.entries(boxes()).filter(([label, text]) => text !== (saved[label] ?? "")));
  }

  function say(text) {
    if (state.textContent !== text) state.textContent = text;
  }

  async function save() {
    const typed = changes();
    [isSending, lastSent] = [true, Date.now()];
    try {
      const reply = await sendDrafts(clock.dataset.drafts, typed);
      if (reply.status === 409 && Date.now() > ends) saved = { ...saved, ...typed }; // kept for the desk
      if (reply.status === 409) return leave();
      if (reply.status === 403 && document.getElementById("viewing")) return;
      const { left, current } = await reply.json();
      [ends, saved, hasFailed] = [Date.now() + 1000 * left, { ...saved, ...typed }, false];
      if (!current && !Object.keys(changes()).length) return leave();
      if (Object.keys(typed).length) say("Your boxes are saved.");
      else if (clock.matches(".trouble")) say("");
    } catch {
      hasFailed = true;
      say("Not saved yet. Stay on this page: it keeps trying.");
    } finally {
      isSending = false;
      clock.classList.toggle("trouble", hasFailed);
    }
  }

  function leave() {
    isLeaving = true;
    location.reload();
  }

  function tick() {
    const left = ends - Date.now();
    const seconds = Math.max(0, Math.ceil(left / 1000));
    const minutes = Math.floor(seconds / 60);
    display.textContent = seconds ? `${minutes}:${String(seconds % 60).padStart(2, "0")} left` : "Time is up";
    clock.classList.toggle("ending", seconds <= 60);
    if (isSending || isLeaving) return;
    const isChanged = Object.keys(changes()).length > 0;
    const isNear = left < 3000 && left > -AFTERWARDS;
    const wait = isChanged && isNear ? 0 : isChanged || hasFailed || left <= -AFTERWARDS ? SAVE_EVERY : CHECK_EVERY;
    if (Date.now() - lastSent >= wait) save();
  }

  // Whatever is sent late was then typed in time.
  function stopTyping(event) {
    if (Date.now() > ends && event.target.matches("form.group :is(input, textarea)")) event.preventDefault();
  }

  function keepAndSave() {
    if (!Object.keys(changes()).length) return;
    save();
    sessionStorage.setItem(UNSAVED, JSON.stringify({ at: Date.now(), typed: changes() }));
  }

  function takeBack() {
    const { at, typed } = takeUnsaved();
    const isOld = Date.now() - at > CHECK_EVERY; // they may have gone on at another device
    for (const box of document.querySelectorAll("form.group :is(input, textarea):not([type=hidden], [readonly], :disabled)")) {
      if (!(box.name in typed) || (isOld && saved[box.name])) continue;
      if (box.type === "radio") box.checked = box.value === typed[box.name];
      else box.value = typed[box.name];
    }
  }

  document.addEventListener("beforeinput", stopTyping);
  document.addEventListener("click", stopTyping);
  window.addEventListener("pagehide", keepAndSave);
  window.addEventListener("beforeunload", (event) => hasFailed && !isLeaving && event.preventDefault());
  setInterval(tick, TICK);
  tick();
  takeBack();
}
