/**
 * Finds the openness below which one person's eyes count as closed.
 * @typedef {"open" | "down" | "closed"} SetUpStep
 * @typedef {"good" | "down-looks-closed" | "cannot-tell" | "not-seen"} SetUpVerdict
 */

/** A shut eye reads about 0.3 of the open one, and up to 0.67 behind glasses. */
const CLOSED_SHARE = 0.6;

/** Seven seconds of frames. */
const FRAMES_TO_LEARN = 35;
const FRAMES_TO_RELEARN = 300;

/** Below this, the eyes that it would learn are most likely shut, and no closure would ever be found. */
const LEAST_OPEN = 0.2;

const FRAMES_PER_STEP = 8;

/** Two positions of the lids can be told apart if they differ by this share of the open eye. */
const LEAST_DIFFERENCE = 0.15;

/** Learns the open eye by itself. */
export class OpenEyeLearner {
  /** @type {number[]} */
  #recent = [];
  /** @type {number | null} */
  #open = null;

  /** Null until it has seen enough of open eyes. */
  get threshold() {
    return this.#open === null ? null : this.#open * CLOSED_SHARE;
  }

  /** @param {number} openness */
  add(openness) {
    this.#recent.push(openness);
    if (this.#recent.length > FRAMES_TO_RELEARN) this.#recent.shift();
    if (this.#open === null) {
      this.#learn();
    } else if (this.#recent.length === FRAMES_TO_RELEARN) {
      // It is only ever raised. Lowering it would follow lids that droop, and hide just what it is there to find.
      this.#open = Math.max(this.#open, quantile(this.#recent, 0.5));
    }
  }

  #learn() {
    if (this.#recent.length < FRAMES_TO_LEARN) return;

    // Above the middle, as some of these frames are blinks or glances down.
    const open = quantile(this.#recent.slice(-FRAMES_TO_LEARN), 0.7);
    if (open >= LEAST_OPEN) this.#open = open;
  }
}

/**
 * The result of the guided set-up. The threshold is null if the steps do not give one.
 * @param {Record<SetUpStep, number[]>} steps The openness in each frame of each step.
 * @returns {{verdict: SetUpVerdict, threshold: number | null}}
 */
export function judgeSetUp(steps) {
  const wasSeen = steps.open.length >= FRAMES_PER_STEP && steps.closed.length >= FRAMES_PER_STEP;
  if (!wasSeen) return { verdict: "not-seen", threshold: null };

  const open = quantile(steps.open, 0.5);
  const closed = quantile(steps.closed, 0.5);
  const leastDifference = LEAST_DIFFERENCE * open;
  if (open - closed < leastDifference) return { verdict: "cannot-tell", threshold: null };

  // A face that is lost while looking down cannot be taken for closed eyes.
  const down = steps.down.length >= FRAMES_PER_STEP ? Math.min(open, quantile(steps.down, 0.5)) : open;
  if (down - closed < leastDifference) return { verdict: "down-looks-closed", threshold: (open + closed) / 2 };

  return { verdict: "good", threshold: (down + closed) / 2 };
}

/**
 * @param {number[]} values
 * @param {number} share
 */
function quantile(values, share) {
  const sorted = [...values].sort((one, other) => one - other);
  return sorted[Math.floor(share * (sorted.length - 1))];
}
