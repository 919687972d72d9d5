// Comforts for the admin's screens. Each screen works without them.

const all = (selector, root = document) => [...root.querySelectorAll(selector)];

document.querySelector("[data-focus]")?.focus();

// Ticking the rows of a list.
const ticks = all('input[name="ids"][form="admin-bulk"]');
const tickAll = document.querySelector("[data-tick-all]");
if (tickAll) {
  const update = () => {
    const count = ticks.filter((tick) => tick.checked).length;
    tickAll.checked = count === ticks.length;
    tickAll.indeterminate = count > 0 && count < ticks.length;
    document.querySelector("[data-ticked]").textContent = count ? `${count} ticked` : "";
    for (const button of all('button[form="admin-bulk"]')) button.disabled = !count;
  };
  tickAll.hidden = false;
  tickAll.addEventListener("change", () => {
    for (const tick of ticks) tick.checked = tickAll.checked;
    update();
  });
  for (const tick of ticks) tick.addEventListener("change", update);
  window.addEventListener("pageshow", update);
  update();
}

// Asking before what cannot be undone.
for (const button of all("button[data-confirm]")) {
  button.addEventListener("click", (event) => {
    event.preventDefault();
    const dialog = document.getElementById("admin-confirm");
    dialog.querySelector("p").textContent = button.dataset.confirm;
    dialog.querySelector('[value="yes"]').textContent = button.dataset.label;
    dialog.returnValue = "";
    dialog.onclose = () => dialog.returnValue && button.form.requestSubmit(button);
    dialog.showModal();
  });
}

// Keeping what was typed: warn before leaving, and send only while the login lasts.
for (const form of all("form[data-guarded]")) {
  const token = form.elements._token;
  let isChanged = form.dataset.guarded === "changed";
  let state = "editing";
  form.addEventListener("input", () => {
    isChanged = true;
    state = "editing";
  });
  window.addEventListener("beforeunload", (event) => {
    if (isChanged) event.preventDefault();
  });
  form.addEventListener("submit", async (event) => {
    if (state === "ready") {
      // A second click would send the form twice. After a while, it is another try.
      state = "sent";
      isChanged = false;
      setTimeout(() => (state = "editing"), 3000);
      return;
    }
    event.preventDefault();
    if (state !== "editing") return;
    state = "checking";
    const answer = await fetch(token.dataset.source)
      .then((response) => response.json())
      .catch(() => ({ token: token.value }));
    if (answer.token) {
      token.value = answer.token;
      state = "ready";
      form.requestSubmit(event.submitter);
    } else {
      state = "editing";
      document.getElementById("admin-expired").showModal();
    }
  });
}
