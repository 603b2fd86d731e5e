/**
 * @typedef {"critical" | "warning" | "reminder"} Tone
 * @typedef {ReturnType<typeof createSpeaker>} Speaker
 */

/**
 * Each note is [hertz, start, length] in seconds. The tones differ in rhythm as well as pitch.
 * @type {Record<Tone, [number, number, number][]>}
 */
const NOTES = {
  critical: [0, 0.16, 0.32, 0.7, 0.86].map((start) => [988, start, 0.11]),
  warning: [
    [587, 0, 0.28],
    [466, 0.34, 0.4],
  ],
  reminder: [[784, 0, 0.5]],
};

/** Makes the tones itself, so that nothing need be fetched when the server is gone. */
export function createSpeaker() {
  const audio = new AudioContext();
  const unlock = () => void audio.resume();
  document.addEventListener("click", unlock);
  document.addEventListener("keydown", unlock);

  return {
    /** Browsers keep a page silent until someone has used it. */
    get blocked() {
      return audio.state !== "running";
    },

    /** @param {Tone} tone */
    play(tone) {
      for (const [frequency, start, length] of NOTES[tone]) {
        const at = audio.currentTime + 0.02 + start;
        const volume = new GainNode(audio, { gain: 0 });
        volume.gain.setValueAtTime(0, at);
        volume.gain.linearRampToValueAtTime(tone === "critical" ? 0.6 : 0.4, at + 0.015);
        volume.gain.linearRampToValueAtTime(0, at + length);
        const note = new OscillatorNode(audio, { frequency, type: tone === "critical" ? "square" : "triangle" });
        note.connect(volume).connect(audio.destination);
        note.start(at);
        note.stop(at + length);
      }
    },
  };
}
