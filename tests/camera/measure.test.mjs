import assert from "node:assert/strict";
import { test } from "node:test";
import { krOfPerclos } from "../../src/Monitor.Web/wwwroot/js/camera/closures.js";
import { eyeBrightnessOf, opennessOf } from "../../src/Monitor.Web/wwwroot/js/camera/eye-shape.js";
import { EyeMeasure } from "../../src/Monitor.Web/wwwroot/js/camera/measure.js";

const OPEN = 0.34;
const SHUT = 0.1;
const MAPPING = {
  curve: [
    { perclos: 0, kr: 0.1 },
    { perclos: 0.075, kr: 0.35 },
    { perclos: 0.15, kr: 0.45 },
    { perclos: 0.4, kr: 0.8 },
  ],
  longClosureSeconds: 3,
  longClosureKr: 0.7,
};

/** Someone in front of a camera that gives five frames a second. */
class Sitter {
  measure = new EyeMeasure();
  now = 0;

  show(openness, seconds, { brightness = 100, everyMs = 200 } = {}) {
    for (let frame = 0; frame < Math.round((seconds * 1000) / everyMs); frame++) {
      this.now += everyMs;
      this.measure.add({ at: this.now, openness, brightness });
    }
    return this;
  }

  setUp(open, down, closed) {
    for (const [step, openness] of Object.entries({ open, down, closed })) {
      this.measure.takeSetUpStep(step);
      this.show(openness, 3);
    }
    return this.measure.finishSetUp();
  }

  get report() {
    return this.measure.report(this.now, MAPPING);
  }
}

const learnt = (open = OPEN) => new Sitter().show(open, 70);

test("it finds the open eyes within 10 seconds, and gives no reading before", () => {
  const sitter = new Sitter();
  assert.deepEqual(sitter.show(OPEN, 5).report, { sight: "learning", kr: null });
  assert.deepEqual(sitter.show(OPEN, 5).report, { sight: "seeing", kr: 0.1 });
});

test("eyes that are shut from the start are never taken for open ones", () => {
  const sitter = new Sitter();
  assert.equal(sitter.show(SHUT, 120).report.sight, "learning");
  assert.equal(sitter.show(OPEN, 10).show(SHUT, 4).report.kr, 0.7);
});

test("lids that droop slowly are not learnt as open", () => {
  const sitter = learnt();
  for (let openness = OPEN; openness > 0.15; openness -= 0.01) sitter.show(openness, 60);
  assert.equal(sitter.report.kr, 0.8);
});

test("eyes that were half shut at first are learnt better later", () => {
  const sitter = new Sitter().show(0.21, 10).show(0.38, 70);
  assert.equal(sitter.show(0.16, 4).report.kr, 0.7);
});

test("blinks do not count, and a closure of 600 ms does", () => {
  const sitter = learnt();
  for (let blink = 0; blink < 20; blink++) sitter.show(SHUT, 0.4).show(OPEN, 2.6);
  assert.equal(sitter.report.kr, 0.1);
  assert.equal(sitter.show(SHUT, 0.6).show(OPEN, 1).report.kr, 0.133);
});

test("the usual marks of PERCLOS give their K_R", () => {
  for (const [closures, seconds, kr] of [
    [3, 1, 0.267],
    [9, 1, 0.45],
    [12, 2, 0.8],
  ]) {
    const sitter = learnt();
    for (let closure = 0; closure < closures; closure++) sitter.show(SHUT, seconds).show(OPEN, 2);
    assert.equal(sitter.report.kr, kr);
  }
  assert.equal(krOfPerclos(0.075, MAPPING), 0.35);
  assert.equal(krOfPerclos(1, MAPPING), 0.8);
});

test("one closure of 3 seconds holds K_R up for a minute, and no longer", () => {
  const sitter = learnt().show(SHUT, 2);
  assert.equal(sitter.measure.closedMs, 2000);
  assert.ok(sitter.report.kr < 0.35);
  assert.equal(sitter.show(SHUT, 1).show(OPEN, 59).report.kr, 0.7);
  assert.equal(sitter.measure.closedMs, 0);
  assert.equal(sitter.show(OPEN, 2).report.kr, 0.1);
});

test("a head that drops out of the picture after a long closure is still reported, once", () => {
  const sitter = learnt().show(SHUT, 3.2).show(null, 4);
  assert.deepEqual(sitter.report, { sight: "seeing", kr: 0.7 });
  assert.deepEqual(sitter.show(null, 5).report, { sight: "no-face", kr: null });
});

test("a closure goes on across a lost frame, and not across an absence", () => {
  assert.equal(learnt().show(SHUT, 1.6).show(null, 0.2).show(SHUT, 1.6).report.kr, 0.7);
  assert.ok(learnt().show(SHUT, 1.6).show(null, 5).show(SHUT, 1.6).show(OPEN, 3).report.kr < 0.35);
});

test("darkness, no face and too few frames are never a reading", () => {
  assert.deepEqual(learnt().show(OPEN, 5, { brightness: 12 }).report, { sight: "too-dark", kr: null });
  assert.deepEqual(learnt().show(null, 5, { brightness: 12 }).report, { sight: "too-dark", kr: null });
  assert.deepEqual(learnt().show(null, 5).report, { sight: "no-face", kr: null });
  assert.deepEqual(learnt().show(Number.NaN, 5).report, { sight: "no-face", kr: null });
  assert.deepEqual(learnt().show(OPEN, 5, { everyMs: 500 }).report, { sight: "too-few-frames", kr: null });
});

test("time out of sight does not dilute the closures that were seen", () => {
  const sitter = learnt().show(null, 30);
  for (let closure = 0; closure < 3; closure++) sitter.show(OPEN, 9).show(SHUT, 1);
  assert.equal(sitter.report.kr, 0.383);
});

test("the set-up finds a shut eye behind glasses, and spares a glance down", () => {
  assert.equal(learnt(0.3).show(0.2, 4).report.kr, 0.1);
  const wearer = learnt(0.3);
  assert.equal(wearer.setUp(0.3, 0.28, 0.2), "good");
  assert.equal(wearer.show(0.2, 4).report.kr, 0.7);

  assert.equal(learnt().show(0.19, 4).report.kr, 0.7);
  const typist = learnt();
  assert.equal(typist.setUp(OPEN, 0.19, SHUT), "good");
  assert.equal(typist.show(0.19, 5).report.kr, 0.1);
});

test("the set-up says when it cannot tell, and then gives no reading", () => {
  const sitter = learnt();
  assert.equal(sitter.setUp(null, null, null), "not-seen");
  assert.equal(sitter.show(OPEN, 5).report.sight, "seeing");
  assert.equal(sitter.setUp(OPEN, 0.12, SHUT), "down-looks-closed");
  assert.equal(sitter.setUp(0.3, 0.3, 0.28), "cannot-tell");
  assert.deepEqual(sitter.show(0.3, 5).report, { sight: "cannot-tell", kr: null });
});

test("openness is height over width however the head is turned, and brightness is that of the eyes", () => {
  const mesh = [];
  const place = (ids, x) => {
    const points = [
      [0, 0],
      [20, 0],
      [7, -3],
      [7, 3],
      [13, -3],
      [13, 3],
    ];
    for (const [index, id] of ids.entries()) mesh[id] = [x + points[index][0], 20 + points[index][1]];
  };
  place([33, 133, 160, 144, 158, 153], 0);
  place([263, 362, 387, 373, 385, 380], 20);
  const data = new Uint8ClampedArray(4 * 100 * 100).fill(255).fill(40, 0, 4 * 100 * 40);

  assert.equal(opennessOf(mesh), 0.3);
  assert.equal(opennessOf(mesh.map(([x, y]) => [2 * y, -2 * x])), 0.3);
  assert.equal(Math.round(eyeBrightnessOf({ width: 100, height: 100, data }, mesh)), 40);
});
