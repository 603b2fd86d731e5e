const PREFIX = "opmon-draft ";

/**
 * Keeps what is typed into a field with `data-draft` for as long as the tab is open, so that it survives Back, a refresh
 * and a restart of the server. The attribute's value names the draft. The page forgets it once it has been saved.
 */
export function startDrafts() {
  /** @type {WeakMap<Element, string>} */
  const restored = new WeakMap();

  document.addEventListener("input", ({ target }) => {
    if (target instanceof HTMLTextAreaElement && target.dataset.draft) keep(target.dataset.draft, target.value);
  });

  function restoreNewFields() {
    for (const field of document.querySelectorAll("textarea[data-draft]")) {
      if (!(field instanceof HTMLTextAreaElement)) continue;
      const name = field.dataset.draft ?? "";
      if (restored.get(field) === name) continue;
      restored.set(field, name);
      const text = read(name) ?? "";
      if (text === field.value) continue;
      field.value = text;
      field.dispatchEvent(new Event("change", { bubbles: true }));
    }
  }

  new MutationObserver(restoreNewFields).observe(document.body, {
    subtree: true,
    childList: true,
    attributeFilter: ["data-draft"],
  });

  return { keep, take };
}

/**
 * @param {string} name
 * @param {string | null} text Null or empty forgets the draft.
 */
export function keep(name, text) {
  try {
    if (text) sessionStorage.setItem(PREFIX + name, text);
    else sessionStorage.removeItem(PREFIX + name);
  } catch (error) {
    console.warn("The draft is not kept: the browser's store is full or switched off.", error);
  }
}

/** @param {string} name */
export function read(name) {
  return sessionStorage.getItem(PREFIX + name);
}

/** @param {string} name */
function take(name) {
  const text = read(name);
  keep(name, null);
  return text;
}
