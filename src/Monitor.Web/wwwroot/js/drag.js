/** Dragging within a DropZone. What is dragged travels with the drag, so the server keeps no state that could go stale. */
export function startDragging() {
  document.addEventListener("dragstart", (event) => {
    const source = closest(event, "[data-drag]");
    if (!source || !event.dataTransfer) return;
    event.dataTransfer.setData(typeOf(source), source.dataset.drag ?? "");
    event.dataTransfer.effectAllowed = "move";
  });

  document.addEventListener("dragover", (event) => {
    const target = targetOf(event);
    highlight(target);
    if (target) event.preventDefault();
  });

  document.addEventListener("dragend", () => highlight(null));

  document.addEventListener("drop", (event) => {
    const target = targetOf(event);
    const report = target?.closest("[data-drop-zone]")?.querySelector("[data-dropped]");
    highlight(null);
    if (!target || !(report instanceof HTMLInputElement)) return;
    event.preventDefault();
    report.value = `${event.dataTransfer?.getData(typeOf(target))}\n${target.dataset.drop}`;
    report.dispatchEvent(new Event("change", { bubbles: true }));
  });
}

/**
 * @param {DragEvent} event
 * @param {string} selector
 * @returns {HTMLElement | null}
 */
function closest(event, selector) {
  return event.target instanceof Element ? event.target.closest(selector) : null;
}

/** @param {HTMLElement} element */
function typeOf(element) {
  return `application/x-opmon-${element.closest("[data-drop-zone]")?.getAttribute("data-drop-zone")}`;
}

/**
 * The place under the pointer, if it takes what is being dragged.
 * @param {DragEvent} event
 */
function targetOf(event) {
  const target = closest(event, "[data-drop]");
  return target && event.dataTransfer?.types.includes(typeOf(target)) ? target : null;
}

/** @param {HTMLElement | null} target */
function highlight(target) {
  const former = document.querySelector("[data-drop-here]");
  if (former === target) return;
  former?.removeAttribute("data-drop-here");
  target?.setAttribute("data-drop-here", "");
}
