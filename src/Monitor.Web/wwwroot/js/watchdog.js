import { moment, since } from "./moment.js";

const SILENCE_MS = 5000;
const CHECK_MS = 500;
const PROBE_MS = 1000;
// A reload loses what was being typed, so a page that is still connected gets a few probes' time to revive first.
const PROBES_BEFORE_RELOAD = 5;
// One good answer may be the last of a server that is going down.
const PROBES_AFTER_LOSS = 2;
const PROBE_TIMEOUT_MS = 3000;
const RELOAD_MS = 10000;
const RENEW_SIGN_IN_MS = 3600 * 1000;

/**
 * Notices when the server's heartbeat stops reaching the screen, says so, and reloads once the server is ready.
 * It needs nothing from Blazor, which may be the very thing that has stopped.
 */
export function startWatchdog() {
  const root = document.documentElement;
  const banner = /** @type {HTMLElement} */ (document.getElementById("frozen"));
  const title = Object.assign(document.createElement("title"), { text: "NOT LIVE · Operator Monitor" });
  /** The site's time of the last heartbeat, as the page showed it. */
  let beat = "";
  let heard = moment();
  let lost = false;
  let goodProbes = 0;
  let probed = Number.NEGATIVE_INFINITY;

  function listen() {
    const shown = document.querySelector("[data-heartbeat]")?.getAttribute("data-heartbeat");
    if (!shown || shown === beat) return;
    beat = shown;
    heard = moment();
    check();
  }

  function check() {
    const frozen = lost || since(heard) > SILENCE_MS;
    const link = frozen ? "frozen" : beat ? "live" : "connecting";
    if (root.dataset.link !== link) {
      root.dataset.link = link;
      banner.textContent = frozen ? warning(beat) : "";
      // The first title in the document wins, so Blazor's own is left alone.
      if (frozen) document.head.prepend(title);
      else title.remove();
    }
    if (frozen) recover();
    else goodProbes = 0;
  }

  async function recover() {
    if (performance.now() - probed < PROBE_MS) return;
    probed = performance.now();
    try {
      // A page that has lost its connection reloads as soon as the server answers at all, to show why it is not ready.
      const answer = await ask(lost ? "healthz" : "readyz");
      goodProbes = answer.ok ? goodProbes + 1 : 0;
      const isBack = goodProbes >= (lost && beat ? PROBES_AFTER_LOSS : PROBES_BEFORE_RELOAD);
      if (isBack && (await canLoadPage())) {
        probed = performance.now() + RELOAD_MS;
        location.reload();
      }
    } catch {
      goodProbes = 0;
    }
  }

  new MutationObserver(listen).observe(document.body, {
    subtree: true,
    childList: true,
    attributeFilter: ["data-heartbeat"],
  });
  setInterval(check, CHECK_MS);
  // A live page makes no other request, and its sign-in would run out unnoticed.
  setInterval(() => fetch("account", { cache: "no-store" }).catch(() => {}), RENEW_SIGN_IN_MS);
  document.addEventListener("visibilitychange", check);

  return {
    connectionLost() {
      lost = true;
      check();
    },
  };
}

/** @param {string} url */
function ask(url) {
  return fetch(url, { cache: "no-store", redirect: "manual", signal: AbortSignal.timeout(PROBE_TIMEOUT_MS) });
}

/**
 * A standby or a proxy can be alive and have no console. Reloading onto its answer would leave a page with no watchdog.
 * A redirect leads to the sign-in.
 */
async function canLoadPage() {
  const answer = await ask(location.href);
  return answer.ok || answer.type === "opaqueredirect";
}

/** @param {string} beat */
function warning(beat) {
  const what = beat ? `No live data since ${beat}. The values below are out of date` : "No live data";
  return `${what}, and new alarms will not show. This page recovers by itself.`;
}
