import { MOTION_HZ, type Motion } from '../../domain/window.js';
import { type Direction, degreesBetween, directionOf } from './direction.js';

/** Body movement lies below 10 Hz. Halving the rate halves the work, and hides most of what tells devices apart. */
export const HISTORY_HZ = MOTION_HZ / 2;
const HISTORY_SECONDS = 8;
export const HISTORY_LENGTH = HISTORY_HZ * HISTORY_SECONDS;

/** The narrowest range of a supported device, in g. Every signal is cut to it, so that all devices look alike. */
const RANGE = 2;
export const clipped = (g: number): number => Math.max(-RANGE, Math.min(RANGE, g));

const NEWEST = HISTORY_LENGTH - HISTORY_HZ;

/** The last seconds of one accelerometer, oldest first. Until it has that many, the first second stands in for them. */
export class MotionHistory {
  /** The four channels, end to end, so that one copy moves them all on. */
  private readonly channels = new Float32Array(4 * HISTORY_LENGTH);
  readonly x = this.channel(0);
  readonly y = this.channel(1);
  readonly z = this.channel(2);
  readonly magnitude = this.channel(3);
  /** Seconds added since the start, or since `restart`. */
  age = 0;
  /** The direction of gravity over the newest second. */
  gravity: Direction = [0, 0, 1];
  /** The length of the newest second's mean, in g. */
  gravityLength = 1;
  /** Degrees between that direction and the one of the second before. */
  turn = 0;
  /** The standard deviation of the newest second, over all axes, in g. */
  deviation = 0;

  restart(): void {
    this.age = 0;
  }

  add(motion: Pick<Motion, 'x' | 'y' | 'z'>): void {
    this.channels.copyWithin(0, HISTORY_HZ);
    let sumX = 0;
    let sumY = 0;
    let sumZ = 0;
    let squares = 0;
    for (let from = 0, to = NEWEST; to < HISTORY_LENGTH; from += 2, to++) {
      const x = (clipped(motion.x[from]!) + clipped(motion.x[from + 1]!)) / 2;
      const y = (clipped(motion.y[from]!) + clipped(motion.y[from + 1]!)) / 2;
      const z = (clipped(motion.z[from]!) + clipped(motion.z[from + 1]!)) / 2;
      const square = x * x + y * y + z * z;
      this.x[to] = x;
      this.y[to] = y;
      this.z[to] = z;
      this.magnitude[to] = Math.sqrt(square);
      sumX += x;
      sumY += y;
      sumZ += z;
      squares += square;
    }
    const gravity = directionOf(sumX, sumY, sumZ);
    const meanSquare = (sumX * sumX + sumY * sumY + sumZ * sumZ) / HISTORY_HZ ** 2;
    this.deviation = Math.sqrt(Math.max(0, squares / HISTORY_HZ - meanSquare));
    this.turn = this.age === 0 ? 0 : degreesBetween(gravity, this.gravity);
    this.gravity = gravity;
    this.gravityLength = Math.sqrt(meanSquare);
    if (this.age++ > 0) return;
    for (const channel of [this.x, this.y, this.z, this.magnitude]) {
      for (let at = 0; at < NEWEST; at += HISTORY_HZ) channel.copyWithin(at, NEWEST);
    }
  }

  private channel(index: number): Float32Array {
    return this.channels.subarray(index * HISTORY_LENGTH, (index + 1) * HISTORY_LENGTH);
  }
}
