/**
 * @typedef {ArrayLike<number | undefined>} Point In pixels: x and y.
 * @typedef {{width: number, height: number, data: ArrayLike<number>}} Picture Four bytes a pixel: red, green, blue, alpha.
 */

/** Places in MediaPipe's face mesh: each eye's corners, and two pairs of points on its upper and lower lid. */
const EYES = [
  { corners: [33, 133], outerLids: [160, 144], innerLids: [158, 153] },
  { corners: [263, 362], outerLids: [387, 373], innerLids: [385, 380] },
];

/** A sample of the picture gives its brightness well enough. */
const PICTURE_STEP = 16;

/**
 * The eye aspect ratio: height over width, as the mean of both eyes. Open eyes have about 0.3.
 * @param {Point[]} mesh
 */
export function opennessOf(mesh) {
  const ratios = EYES.map((eye) => {
    const height = (distance(mesh, eye.outerLids) + distance(mesh, eye.innerLids)) / 2;
    return height / distance(mesh, eye.corners);
  });
  return mean(ratios);
}

/**
 * From 0 to 255, in a square around each eye.
 * @param {Picture} picture
 * @param {Point[]} mesh
 */
export function eyeBrightnessOf(picture, mesh) {
  const ofEyes = EYES.map(({ corners }) => {
    const [one, other] = corners.map((place) => xyOf(mesh[place]));
    const size = distance(mesh, corners);
    const left = (one.x + other.x - size) / 2;
    const top = (one.y + other.y - size) / 2;
    return brightnessWithin(picture, { left, top, width: size, height: size }, 1);
  });
  return mean(ofEyes);
}

/** @param {Picture} picture */
export function brightnessOf(picture) {
  return brightnessWithin(picture, { left: 0, top: 0, width: picture.width, height: picture.height }, PICTURE_STEP);
}

/**
 * Zero for a box that lies outside the picture.
 * @param {Picture} picture
 * @param {{left: number, top: number, width: number, height: number}} box
 * @param {number} step
 */
function brightnessWithin(picture, box, step) {
  const right = Math.min(picture.width, box.left + box.width);
  const bottom = Math.min(picture.height, box.top + box.height);
  let sum = 0;
  let count = 0;
  for (let y = Math.max(0, Math.round(box.top)); y < bottom; y += step) {
    for (let x = Math.max(0, Math.round(box.left)); x < right; x += step) {
      const at = 4 * (y * picture.width + x);
      sum += 0.299 * picture.data[at] + 0.587 * picture.data[at + 1] + 0.114 * picture.data[at + 2];
      count++;
    }
  }
  return count === 0 ? 0 : sum / count;
}

/**
 * @param {Point[]} mesh
 * @param {number[]} places Two of them.
 */
function distance(mesh, places) {
  const [one, other] = places.map((place) => xyOf(mesh[place]));
  return Math.hypot(one.x - other.x, one.y - other.y);
}

/** @param {Point} point */
function xyOf(point) {
  return { x: Number(point[0]), y: Number(point[1]) };
}

/** @param {number[]} values */
function mean(values) {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}
