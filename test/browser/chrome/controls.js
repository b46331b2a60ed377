// Finds controls as a user does: by what they say.

/**
 * A button that asks first also goes by its question, which tells it from those of other rows.
 * @param {HTMLElement} element
 * @param {string} text
 * @returns {boolean}
 */
function says(element, text) {
  const question = element.matches("[popovertarget][aria-describedby]") && document.getElementById(element.getAttribute("aria-describedby") ?? "")?.textContent;
  return element.innerText.replace(/\s+/g, " ").trim() === text || element.ariaLabel === text || question === text;
}

/**
 * @param {string} selector
 * @param {string} text
 * @param {(element: any) => boolean} matches
 * @returns {any}
 */
function find(selector, text, matches) {
  const found = [...document.querySelectorAll(selector)].find((element) => element.checkVisibility() && matches(element));
  if (!found) throw new Error(`no ${selector} "${text}" on ${location.href}: ${document.body.innerText}`);
  return found;
}

/**
 * @param {string} name a label's text or a field's name
 * @returns {HTMLInputElement | HTMLTextAreaElement | HTMLSelectElement}
 */
function fieldOf(name) {
  return find("input, textarea, select", name, (field) => field.name === name || [field, ...field.labels].some((label) => says(label, name)));
}

/**
 * @param {string} name
 * @returns {string}
 */
function valueOf(name) {
  return fieldOf(name).value;
}

/**
 * Empties and focuses a field, or sets one that has a picker.
 * @param {string} name
 * @param {string} value
 * @returns {boolean} whether value is still to be typed
 */
function prepareField(name, value) {
  const field = fieldOf(name);
  field.focus();
  if (field instanceof HTMLSelectElement) {
    const option = [...field.options].find((option) => option.text === value || option.value === value);
    if (!option) throw new Error(`"${name}" has no option "${value}"`);
    field.value = option.value;
  } else if (value === "" || /^(date|time|month|week|color|range)/.test(field.type)) {
    field.value = value;
  } else {
    field.value = "";
    return true;
  }
  for (const type of ["input", "change"]) field.dispatchEvent(new Event(type, { bubbles: true }));
  return false;
}

/**
 * Scrolls to a control. A label counts only if no button or link says the same.
 * @param {string} text
 * @returns {[number, number]} where to click
 */
function pointAt(text) {
  const matches = (/** @type {HTMLElement} */ element) => element.checkVisibility() && says(element, text);
  const pressable = "button, a[href], summary";
  const element = [...(document.querySelector(":popover-open") ?? document).querySelectorAll(pressable)].find(matches) ?? find(`${pressable}, label`, text, matches);
  element.scrollIntoView({ block: "center", inline: "center", behavior: "instant" });
  const box = element.getClientRects()[0];
  return [box.x + box.width / 2, box.y + box.height / 2];
}
