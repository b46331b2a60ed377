// Brings the buttons of layouts/controls.html to life. Without scripts they stay hidden, and the user selects the text.
for (const button of document.querySelectorAll("button")) {
  const source = document.getElementById(button.dataset.copies ?? "");
  const field = document.getElementById(button.dataset.shows ?? "");
  if (source) copyOnClick(button, source);
  if (field instanceof HTMLInputElement) showOnClick(button, field);
}

// On a phone the menu is one row, in which the current page may be out of sight.
const current = document.querySelector(".side > .menu > [aria-current]");
if (current?.parentElement) {
  const { left, width } = current.getBoundingClientRect();
  current.parentElement.scrollBy(left + width / 2 - innerWidth / 2, 0);
}

/**
 * @param {HTMLButtonElement} button
 * @param {HTMLElement} source
 */
function copyOnClick(button, source) {
  const label = button.textContent;
  button.hidden = false;
  button.addEventListener("click", async () => {
    try {
      await navigator.clipboard.writeText(source.innerText);
      button.textContent = button.dataset.copied ?? "";
    } catch {
      getSelection()?.selectAllChildren(source);
      button.textContent = button.dataset.selected ?? "";
    }
  });
  // Only the last one copied is on the clipboard.
  button.addEventListener("blur", () => (button.textContent = label));
}

/**
 * @param {HTMLButtonElement} button
 * @param {HTMLInputElement} field
 */
function showOnClick(button, field) {
  const show = (/** @type {boolean} */ shown) => {
    field.type = shown ? "text" : "password";
    button.ariaPressed = String(shown);
  };
  // A password that shows must reach no spelling service, and be changed by no keyboard.
  field.spellcheck = false;
  field.autocapitalize = "none";
  field.setAttribute("autocorrect", "off");
  button.hidden = false;
  button.addEventListener("click", () => show(field.type === "password"));
  // Otherwise the browser would remember it as plain text.
  field.form?.addEventListener("submit", () => show(false));
}
