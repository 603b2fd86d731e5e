import { onState, Refusal } from "./server.js";

/**
 * @typedef {object} Errand
 * @property {() => Promise<unknown>} send It throws if it has not arrived.
 * @property {(refusal: Refusal) => void} [refused]
 * @property {() => void} [delayed] Is called each time that the server cannot be reached.
 */

/** @type {Errand[]} */
const waiting = [];
let isSending = false;

onState((state) => {
  if (state.isWatching) sendWaiting();
});

/**
 * Sends it now if it can, and otherwise as soon as the server answers again. Errands keep their order.
 * @param {Errand} errand
 */
export function deliver(errand) {
  waiting.push(errand);
  sendWaiting();
}

async function sendWaiting() {
  if (isSending) return;
  isSending = true;
  while (waiting.length > 0 && (await isSettled(waiting[0]))) waiting.shift();
  for (const errand of waiting) errand.delayed?.();
  isSending = false;
}

/** @param {Errand} errand */
async function isSettled(errand) {
  try {
    await errand.send();
    return true;
  } catch (error) {
    if (!(error instanceof Refusal)) return false;
    errand.refused?.(error);
    return true;
  }
}
