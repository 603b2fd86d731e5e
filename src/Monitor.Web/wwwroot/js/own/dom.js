/** @param {string} id */
export function element(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/**
 * It leaves the same words alone, or a screen reader would say them again.
 * @param {string} id
 * @param {string} text
 */
export function write(id, text) {
  const target = element(id);
  if (target.textContent !== text) target.textContent = text;
}

/**
 * @param {string} id
 * @param {boolean} isShown
 */
export function show(id, isShown) {
  element(id).hidden = !isShown;
}

/** @param {string} text */
export function say(text) {
  write("message", text);
  if (text) element("message").scrollIntoView({ block: "nearest" });
}
