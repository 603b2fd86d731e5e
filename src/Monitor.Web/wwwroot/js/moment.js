export function moment() {
  return { wall: Date.now(), steady: performance.now() };
}

/**
 * The steady clock stops while a laptop sleeps, and the wall clock can be set back: the longer answer counts.
 * @param {ReturnType<typeof moment>} then
 */
export function since(then) {
  return Math.max(Date.now() - then.wall, performance.now() - then.steady);
}
