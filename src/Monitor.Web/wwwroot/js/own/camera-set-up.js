import { write } from "./dom.js";

/**
 * @import {SetUpStep, SetUpVerdict} from "../camera/calibration.js"
 * @import {Camera} from "../camera/camera.js"
 * @import {Speaker} from "../sound.js"
 */

const READING_MS = 3000;
const HOLDING_MS = 3000;

/** @type {[SetUpStep, string][]} */
const STEPS = [
  ["open", "1 of 3: Look at your screen as you do at work, until the tone."],
  ["down", "2 of 3: Look down at your keyboard, until the tone."],
  ["closed", "3 of 3: Close your eyes, until the tone."],
];

/** @type {Record<SetUpVerdict, string>} */
export const VERDICTS = {
  good: "It can tell your open eyes, a glance down and your closed eyes apart.",
  "down-looks-closed":
    "Looking down and closed eyes look much alike to it, so typing may set it off. Try the camera lower down.",
  "cannot-tell":
    "Your open and closed eyes look too much alike to it, so it gives no readings. Try more light, or less glare on your glasses, and set it up again.",
  "not-seen": "It could not see your face for long enough, so nothing has changed. Try again.",
};

/**
 * Leads through the steps. The verdict comes from the camera afterwards.
 * @param {Camera} camera
 * @param {Speaker} speaker
 * @param {() => boolean} isStillWanted
 */
export async function guideSetUp(camera, speaker, isStillWanted) {
  for (const [step, words] of STEPS) {
    write("camera-guide", words);
    camera.takeSetUpStep(null);
    await pause(READING_MS);
    if (!isStillWanted()) return;

    camera.takeSetUpStep(step);
    await pause(HOLDING_MS);
    if (!isStillWanted()) return;

    speaker.play("reminder");
  }
  camera.finishSetUp();
}

/** @param {number} ms */
function pause(ms) {
  return new Promise((resolve) => setTimeout(resolve, ms));
}
