// The handwriting desk: Enter confirms a reading and moves on, while it is saved behind.
"use strict";

{
  const readings = () => [...document.querySelectorAll(".box [name=text]")];
  let saving = Promise.resolve(), unsaved = 0;

  const move = (from, step) => {
    const next = readings()[readings().indexOf(from) + step];
    if (next || step > 0) (next ?? document.getElementById("more"))?.focus();
  };

  const tell = (form, state, words) => {
    form.classList.remove("saved", "refused");
    if (state) form.classList.add(state);
    form.querySelector(".outcome").textContent = words;
  };

  const save = async (form, fields) => {
    let trouble;
    try {
      fields.set("seen", form.elements.seen.value);
      const reply = await fetch(form.action, { method: "POST", body: fields, headers: { Accept: "application/json" } });
      if (reply.ok) {
        const { outcome, seen } = await reply.json();
        form.elements.seen.value = seen;
        return tell(form, "saved", outcome);
      }
      trouble = new DOMParser().parseFromString(await reply.text(), "text/html").getElementById("trouble")?.textContent;
    } catch {
      // Said below.
    }
    tell(form, "refused", `Not saved. ${trouble ?? "The server did not answer."}`);
  };

  document.addEventListener("submit", (event) => {
    const form = event.target;
    if (!form.matches(".box")) return;
    event.preventDefault();
    const { text } = form.elements, fields = new URLSearchParams(new FormData(form, event.submitter));
    if (!text.value.trim() && "empty" in text.dataset) fields.set("blank", "");
    if (fields.has("blank")) text.value = "";
    // Where there is ink and no reading, a passing Enter must not call the box empty.
    else if (!text.value.trim() && !fields.has("give")) return tell(form, "refused", "Type what is written, or press Blank.");
    tell(form, "", "Saving…");
    unsaved++;
    saving = saving.then(() => save(form, fields)).then(() => unsaved--);
    move(text, 1);
  });

  document.addEventListener("keydown", (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (event.key === "Enter" && event.repeat) event.preventDefault();
    if (!step || !event.target.matches(".box [name=text]")) return;
    event.preventDefault();
    move(event.target, step);
  });

  document.addEventListener("click", async (event) => {
    const link = event.target.closest("a");
    if (!link || !unsaved) return;
    event.preventDefault();
    await saving;
    if (!document.querySelector(".refused")) location.assign(link.href);
  });

  document.addEventListener("focusin", ({ target }) => target.matches(".box [name=text]") && target.select());
  window.addEventListener("beforeunload", (event) => unsaved && event.preventDefault());
  if (!document.querySelector(".stray")) readings()[0]?.focus();
}
