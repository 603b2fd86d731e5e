/**
 * From frames to closures, to PERCLOS, to K_R. Times are in milliseconds.
 * @typedef {"open" | "closed" | "no-face" | "too-dark" | "learning" | "cannot-tell"} FrameState
 * @typedef {{at: number, state: FrameState}} JudgedFrame
 * @typedef {{from: number, to: number}} Closure
 * @typedef {{curve: {perclos: number, kr: number}[], longClosureSeconds: number, longClosureKr: number}} Mapping
 */

export const FRAME_MS = 200;
export const WINDOW_MS = 60_000;

/**
 * Two closed frames in a row can be a blink of little over 200 ms. Three prove 400 ms, and measure 600 less some jitter.
 */
const SHORTEST_CLOSURE_MS = 550;

/** A closure goes on across a frame or two that were dropped, or in which the face was lost. */
const LONGEST_GAP_MS = 700;

/** With only a few seconds seen, one closure would otherwise be a large share. */
const LEAST_SEEN_MS = 30_000;

/**
 * Oldest first, without blinks. Each frame stands for half an interval on either side.
 * @param {JudgedFrame[]} frames Oldest first.
 * @returns {Closure[]}
 */
export function closuresIn(frames) {
  /** @type {Closure[]} */
  const closures = [];
  /** @type {Closure | null} */
  let running = null;
  for (const { at, state } of frames) {
    if (state === "open") running = null;
    if (state !== "closed") continue;

    const to = at + FRAME_MS / 2;
    if (running !== null && to - running.to <= LONGEST_GAP_MS) {
      running.to = to;
    } else {
      running = { from: at - FRAME_MS / 2, to };
      closures.push(running);
    }
  }
  return closures.filter((closure) => lengthOf(closure) >= SHORTEST_CLOSURE_MS);
}

/** @param {Closure} closure */
export function lengthOf(closure) {
  return closure.to - closure.from;
}

/** @param {JudgedFrame} frame */
export function isSeen(frame) {
  return frame.state === "open" || frame.state === "closed";
}

/**
 * The share of the last minute with the eyes closed. Time in which they could not be seen counts neither way.
 * @param {JudgedFrame[]} frames Oldest first.
 * @param {number} now
 */
export function perclosAt(frames, now) {
  const start = now - WINDOW_MS;
  let closedMs = 0;
  for (const { from, to } of closuresIn(frames)) {
    closedMs += Math.max(0, to - Math.max(from, start));
  }
  const seenMs = timeSeen(frames.filter((frame) => frame.at > start));
  return Math.min(1, closedMs / Math.max(seenMs, LEAST_SEEN_MS));
}

/**
 * @param {JudgedFrame[]} frames Oldest first.
 * @param {number} since
 * @param {Mapping} mapping
 */
export function hasLongClosure(frames, since, mapping) {
  const longMs = mapping.longClosureSeconds * 1000;
  return closuresIn(frames).some((closure) => closure.to > since && lengthOf(closure) >= longMs);
}

/**
 * @param {JudgedFrame[]} frames Oldest first.
 * @param {number} now
 * @param {Mapping} mapping
 */
export function krAt(frames, now, mapping) {
  const byShare = krOfPerclos(perclosAt(frames, now), mapping);
  const least = hasLongClosure(frames, now - WINDOW_MS, mapping) ? mapping.longClosureKr : 0;
  return Math.round(Math.max(byShare, least) * 1000) / 1000;
}

/**
 * Straight lines between the curve's points, and level beyond its ends.
 * @param {number} perclos
 * @param {Mapping} mapping
 */
export function krOfPerclos(perclos, { curve }) {
  const above = curve.findIndex((point) => point.perclos >= perclos);
  if (above === 0) return curve[0].kr;
  if (above < 0) return curve[curve.length - 1].kr;

  const low = curve[above - 1];
  const high = curve[above];
  const share = (perclos - low.perclos) / (high.perclos - low.perclos);
  return low.kr + share * (high.kr - low.kr);
}

/** @param {JudgedFrame[]} frames */
function timeSeen(frames) {
  let seenMs = 0;
  for (const [index, frame] of frames.entries()) {
    const untilNext = index + 1 < frames.length ? frames[index + 1].at - frame.at : FRAME_MS;
    if (isSeen(frame)) seenMs += Math.min(untilNext, LONGEST_GAP_MS);
  }
  return seenMs;
}
