import type { Site } from '../domain/site.js';
import { MOTION_HZ } from '../domain/window.js';
import { type Direction, degreesBetween, directionOf } from '../recognition/features/direction.js';
import { median, sum } from '../util/statistics.js';

/** Samples at `MOTION_HZ`, in g, from `RISE_SPAN.beforeMs` before a sit-to-stand until `afterMs` after it. */
export type RiseSignal = readonly Direction[];

export const RISE_SPAN = { beforeMs: 4000, afterMs: 3000 };

const GRAVITY = 9.81;

/** In metres. Outside these it was a shuffle on the seat, or drift. */
const RISE_HEIGHT = { least: 0.08, most: 0.6 };

/** A thigh turns by about a right angle. A loose pocket follows at least this much of it. */
const LEAST_THIGH_DEGREES = 30;

/** A smooth move (a raised cosine) spends this share of its time between 15% and 85% of its way. */
const MIDDLE = { from: 0.15, to: 0.85, share: 0.494 };

const indexAt = (ms: number): number => Math.round(((RISE_SPAN.beforeMs + ms) * MOTION_HZ) / 1000);

/** The peak of a rise is looked for between these. */
const SEARCH = { from: indexAt(-2500), to: indexAt(2000) };

/** Takes out gravity and the sensor's offset. A shorter mean would shorten slow rises, and a longer one lets drift in. */
function highPassed(values: readonly number[]): number[] {
  const half = 3 * MOTION_HZ;
  const totals = [0];
  for (const value of values) totals.push(totals.at(-1)! + value);
  return values.map((value, index) => {
    const from = Math.max(0, index - half);
    const to = Math.min(values.length, index + half + 1);
    return value - (totals[to]! - totals[from]!) / (to - from);
  });
}

/** The width of the pulse of upward velocity: twice the height gained, over the peak velocity. */
function trunkSeconds(signal: RiseSignal): number | undefined {
  const magnitudes = signal.map((sample) => Math.hypot(...sample));
  let speed = 0;
  const integrated = highPassed(magnitudes).map((g) => {
    speed += (g * GRAVITY) / MOTION_HZ;
    return speed;
  });
  const atRest = median(integrated);
  const velocity = integrated.map((value) => value - atRest);
  const peak = Math.max(...velocity.slice(SEARCH.from, SEARCH.to));
  const at = velocity.indexOf(peak, SEARCH.from);
  const from = velocity.findLastIndex((value, index) => index < at && value <= 0.1 * peak);
  const to = velocity.findIndex((value, index) => index > at && value <= 0.1 * peak);
  if (from < 0 || to < 0) return undefined;
  const height = sum(velocity.slice(from, to)) / MOTION_HZ;
  return height >= RISE_HEIGHT.least && height <= RISE_HEIGHT.most ? (2 * height) / peak : undefined;
}

/** The time that the thigh takes to turn from its seated pose to its upright one. */
function thighSeconds(signal: RiseSignal): number | undefined {
  const poseIn = (from: number, to: number): Direction => {
    const samples = signal.slice(Math.max(0, from), to);
    const along = (axis: 0 | 1 | 2): number => sum(samples.map((sample) => sample[axis]));
    return directionOf(along(0), along(1), along(2));
  };
  const seated = poseIn(0, SEARCH.from);
  const whole = degreesBetween(seated, poseIn(indexAt(1500), signal.length));
  if (whole < LEAST_THIGH_DEGREES) return undefined;
  const half = MOTION_HZ / 5;
  const turned = signal.map((_, index) => degreesBetween(seated, poseIn(index - half, index + half)) / whole);
  const to = turned.findIndex((share, index) => index > SEARCH.from && share >= MIDDLE.to);
  const from = turned.findLastIndex((share, index) => index < to && share <= MIDDLE.from);
  return from < 0 ? undefined : (to - from) / MOTION_HZ / MIDDLE.share;
}

type Estimator = (signal: RiseSignal) => number | undefined;

/** The steadiest first. A wrist or an ankle does not show how a rise went. */
export const RISE_ESTIMATORS: ReadonlyMap<Site, Estimator> = new Map([
  ['waist', trunkSeconds],
  ['chest', trunkSeconds],
  ['thigh', thighSeconds],
  ['pocket', thighSeconds],
]);
