import { callForState, onState, Refusal } from "./server.js";

/**
 * @import {Report} from "../camera/measure.js"
 * @typedef {Report & {ts: number, sitter: string}} StampedReport
 */

/** An hour's worth. In a longer outage the oldest are dropped. */
const MOST_WAITING = 720;

/** Keeps the camera's reports until the server has stored them. They are only in memory. */
export function startReports() {
  /** @type {StampedReport[]} */
  let waiting = [];
  let isSending = false;

  /** This machine's clock may be wrong, so reports are stamped by the server's. */
  let serverAheadMs = 0;

  onState((state) => {
    serverAheadMs = state.now - Date.now();

    // An answer shows that the server is back, also after the camera has been stopped.
    if (state.isWatching) send();
  });

  async function send() {
    if (isSending || waiting.length === 0) return;
    isSending = true;
    const reports = [...waiting];
    try {
      await callForState("POST", "camera", { reports });
      forget(reports);
    } catch (error) {
      // What is refused would be refused again. Anything else waits for the next try.
      if (error instanceof Refusal) forget(reports);
    } finally {
      isSending = false;
    }
  }

  /** @param {StampedReport[]} sent */
  function forget(sent) {
    waiting = waiting.filter((report) => !sent.includes(report));
  }

  return {
    /**
     * @param {Report} report
     * @param {string} sitter
     */
    add({ sight, kr }, sitter) {
      waiting.push({ ts: Date.now() + serverAheadMs, sight, kr, sitter });
      waiting = waiting.slice(-MOST_WAITING);
      send();
    },
  };
}
