// The buttons that put tags around what is selected in a page's text.

const text = document.getElementById("body");
const tools = document.querySelector(".markup");

function wrap(before, after) {
  const start = text.selectionStart;
  const selected = text.value.slice(start, text.selectionEnd);
  text.focus();
  // Unlike setRangeText, this can be undone.
  document.execCommand("insertText", false, before + selected + after);
  const blank = before.indexOf('=""');
  const caret = start + (blank < 0 ? before.length : blank + 2);
  text.setSelectionRange(caret, blank < 0 ? caret + selected.length : caret);
}

text.before(tools);
tools.hidden = false;
for (const button of tools.querySelectorAll("button")) {
  button.addEventListener("click", () => wrap(button.dataset.before, button.dataset.after));
}
tools.querySelector("select")?.addEventListener("change", ({ target }) => {
  wrap(target.value, "");
  target.value = "";
});
