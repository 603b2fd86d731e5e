import { judgeSetUp, OpenEyeLearner } from "./calibration.js";
import { closuresIn, FRAME_MS, hasLongClosure, isSeen, krAt, lengthOf, WINDOW_MS } from "./closures.js";

/**
 * @import {SetUpStep, SetUpVerdict} from "./calibration.js"
 * @import {FrameState, JudgedFrame, Mapping} from "./closures.js"
 * @typedef {{at: number, openness: number | null, brightness: number}} Frame
 *   Without a face, the openness is null and the brightness is the whole picture's.
 * @typedef {"seeing" | "too-few-frames" | "camera-lost" | "asleep" | "stopped" | Exclude<FrameState, "open" | "closed">} Sight
 * @typedef {{sight: Sight, kr: number | null}} Report The K_R is null unless the sight is "seeing".
 */

export const REPORT_MS = 5000;

/** In the dark a face is still found, and its shut eyes read as open. */
const LEAST_BRIGHTNESS = 30;

/** Three a second. With fewer, a closure can fall between them. */
const FEWEST_FRAMES = 15;

/** Long enough to hold all of a closure that ended a minute ago. */
const KEPT_MS = 2 * WINDOW_MS;

/** One person's eye closure. It has no clock and does no I/O: make a new one for the next person. */
export class EyeMeasure {
  #learner = new OpenEyeLearner();
  /** @type {JudgedFrame[]} */
  #frames = [];
  /** @type {{step: SetUpStep | null, steps: Record<SetUpStep, number[]>} | null} */
  #setUp = null;
  /** @type {{threshold: number | null} | null} */
  #guided = null;

  /** For how long the eyes have been closed, as of the last frame. Zero if they are not. */
  get closedMs() {
    const last = this.#frames.at(-1);
    const closure = closuresIn(this.#frames).at(-1);
    const isRunning = last?.state === "closed" && closure !== undefined && closure.to >= last.at;
    return isRunning ? lengthOf(closure) : 0;
  }

  /** @param {Frame} frame */
  add(frame) {
    const state = this.#judge(frame);
    this.#frames.push({ at: frame.at, state });
    while (this.#frames[0].at < frame.at - KEPT_MS) this.#frames.shift();
  }

  /**
   * What the last five seconds showed.
   * @param {number} now
   * @param {Mapping} mapping
   * @returns {Report}
   */
  report(now, mapping) {
    const since = now - REPORT_MS;

    // Someone who nods off drops out of the picture. What was seen just before must still be told.
    const mustTell = hasLongClosure(this.#frames, since + FRAME_MS / 2, mapping);
    const sight = mustTell ? "seeing" : sightOf(this.#frames.filter((frame) => frame.at > since));
    return { sight, kr: sight === "seeing" ? krAt(this.#frames, now, mapping) : null };
  }

  /** After a time without frames whose length is unknown. What it has learnt of the eyes stays. */
  forgetFrames() {
    this.#frames = [];
  }

  /**
   * From the first step until the end of the set-up, nothing counts as a closure.
   * @param {SetUpStep | null} step Null while they read what to do next.
   */
  takeSetUpStep(step) {
    this.#setUp = { step, steps: this.#setUp?.steps ?? { open: [], down: [], closed: [] } };
  }

  /** @returns {SetUpVerdict} */
  finishSetUp() {
    const { verdict, threshold } = judgeSetUp(this.#setUp?.steps ?? { open: [], down: [], closed: [] });
    this.#setUp = null;
    if (verdict !== "not-seen") this.#guided = { threshold };
    return verdict;
  }

  /**
   * @param {Frame} frame
   * @returns {FrameState}
   */
  #judge({ openness, brightness }) {
    if (brightness < LEAST_BRIGHTNESS) return "too-dark";
    if (openness === null || !Number.isFinite(openness)) return "no-face";
    if (this.#setUp !== null) {
      if (this.#setUp.step !== null) this.#setUp.steps[this.#setUp.step].push(openness);
      return "learning";
    }

    this.#learner.add(openness);
    const { threshold } = this.#guided ?? this.#learner;
    if (threshold === null) return this.#guided === null ? "learning" : "cannot-tell";
    return openness < threshold ? "closed" : "open";
  }
}

/**
 * @param {JudgedFrame[]} frames Those of one report.
 * @returns {Sight}
 */
function sightOf(frames) {
  if (frames.length < FEWEST_FRAMES) return "too-few-frames";
  if (2 * frames.filter(isSeen).length >= frames.length) return "seeing";

  /** @type {Exclude<FrameState, "open" | "closed">[]} */
  const reasons = ["too-dark", "no-face", "cannot-tell", "learning"];
  const counts = reasons.map((reason) => frames.filter((frame) => frame.state === reason).length);
  return reasons[counts.indexOf(Math.max(...counts))];
}
