import { BiasEstimator } from './bias-estimator.js';
import { type Direction, degreesBetween, directionOf } from './direction.js';
import { HISTORY_HZ, HISTORY_LENGTH, type MotionHistory } from './motion-history.js';

/** The slow part of a movement is followed in blocks of a fifth of a second, counted back from the newest. */
export const BLOCKS_A_SECOND = 5;
const BLOCK = HISTORY_HZ / BLOCKS_A_SECOND;
export const BLOCKS = HISTORY_LENGTH / BLOCK;
const METRES_PER_G = 9.81;

/** A block is calm below this deviation, in g, or below this share of the greatest one around. */
const CALM = 0.035;
const CALM_SHARE = 0.15;
/** So many calm blocks on end are a rest, and not just the turning point of a move. */
const REST_BLOCKS = 4;

/** Vertical movement, in metres and metres a second. */
export interface VerticalMotion {
  height: number;
  fastestUp: number;
  fastestDown: number;
}

/** The latest stretch of movement, in blocks back: `[end, start)`. Both are `BLOCKS` when there was none. */
export interface Bout {
  end: number;
  start: number;
}

/** Where a sensor has pointed over the last seconds, and how it has risen and sunk. */
export class Trajectory {
  bout: Bout = { end: BLOCKS, start: BLOCKS };
  /** The five series below, end to end, so that one copy moves them all on. */
  private readonly blocks = new Float32Array(5 * BLOCKS);
  /** For each block, the mean of each axis and of the squared magnitude. */
  private readonly x = this.series(0);
  private readonly y = this.series(1);
  private readonly z = this.series(2);
  private readonly squares = this.series(3);
  private readonly deviations = this.series(4);
  private readonly bias = new BiasEstimator();

  add(history: MotionHistory): void {
    const fresh = history.age === 1 ? BLOCKS : BLOCKS_A_SECOND;
    this.blocks.copyWithin(fresh, 0);
    for (let block = fresh - 1; block >= 0; block--) {
      this.average(history, block);
      this.deviations[block] = this.deviationOver(block, Math.min(BLOCKS, block + 2));
    }
    this.bias.update(history);
    this.bout = this.latestBout();
  }

  gravityOver(from: number, to: number): Direction {
    return directionOf(sumOf(this.x, from, to), sumOf(this.y, from, to), sumOf(this.z, from, to));
  }

  deviationOver(from: number, to: number): number {
    const count = to - from;
    const square = sumOf(this.x, from, to) ** 2 + sumOf(this.y, from, to) ** 2 + sumOf(this.z, from, to) ** 2;
    return Math.sqrt(Math.max(0, sumOf(this.squares, from, to) / count - square / (count * count)));
  }

  /** Taking the sensor to be at rest at both ends cancels gravity, and what is left of its error. */
  riseOver(from: number, to: number): VerticalMotion {
    let sum = 0;
    for (let block = from; block < to; block++) {
      const x = this.x[block]!;
      const y = this.y[block]!;
      const z = this.z[block]!;
      lifts[block] = Math.sqrt(x * x + y * y + z * z) - this.bias.at(x, y, z);
      sum += lifts[block]!;
    }
    const rise = { height: 0, fastestUp: 0, fastestDown: 0 };
    let speed = 0;
    for (let block = to - 1; block >= from; block--) {
      speed += ((lifts[block]! - sum / (to - from)) * METRES_PER_G) / BLOCKS_A_SECOND;
      rise.height += speed / BLOCKS_A_SECOND;
      if (speed > rise.fastestUp) rise.fastestUp = speed;
      if (speed < rise.fastestDown) rise.fastestDown = speed;
    }
    return rise;
  }

  /** Over the latest bout, with a margin either side for its gentle start and end. */
  riseOfBout(): VerticalMotion {
    return this.riseOver(Math.max(0, this.bout.end - 2), Math.min(BLOCKS, this.bout.start + 3));
  }

  gravityBeforeBout(): Direction {
    const from = Math.min(this.bout.start, BLOCKS - 2);
    return this.gravityOver(from, from + 2);
  }

  /** The furthest that the latest bout strayed from the straight way between its ends, in degrees. */
  detourOfBout(): number {
    const [before, now] = [this.gravityBeforeBout(), this.gravityOver(0, 2)];
    let longest = 0;
    for (let block = this.bout.end; block < this.bout.start - 1; block += 3) {
      const during = this.gravityOver(block, block + 2);
      longest = Math.max(longest, degreesBetween(before, during) + degreesBetween(during, now));
    }
    return Math.max(0, longest - degreesBetween(before, now));
  }

  private series(index: number): Float32Array {
    return this.blocks.subarray(index * BLOCKS, (index + 1) * BLOCKS);
  }

  private average({ x, y, z, magnitude }: MotionHistory, block: number): void {
    const from = HISTORY_LENGTH - (block + 1) * BLOCK;
    let squares = 0;
    for (let i = from; i < from + BLOCK; i++) squares += magnitude[i]! * magnitude[i]!;
    this.x[block] = sumOf(x, from, from + BLOCK) / BLOCK;
    this.y[block] = sumOf(y, from, from + BLOCK) / BLOCK;
    this.z[block] = sumOf(z, from, from + BLOCK) / BLOCK;
    this.squares[block] = squares / BLOCK;
  }

  private latestBout(): Bout {
    const { deviations } = this;
    let greatest = 0;
    for (let block = 0; block < BLOCKS; block++) if (deviations[block]! > greatest) greatest = deviations[block]!;
    const calm = Math.max(CALM, CALM_SHARE * greatest);
    // A twitch after a move is no bout of its own.
    let end = 0;
    while (end < BLOCKS && deviations[end]! < Math.max(calm, greatest / 3)) end++;
    let start = end;
    for (let block = end; block < BLOCKS && block < start + REST_BLOCKS; block++) {
      if (deviations[block]! >= calm) start = block + 1;
    }
    while (end > 0 && end < BLOCKS && deviations[end - 1]! >= calm) end--;
    return { end, start };
  }
}

/** Scratch space: gravity plus the vertical acceleration, for each block. */
const lifts = new Float64Array(BLOCKS);

function sumOf(values: Float32Array, from: number, to: number): number {
  let sum = 0;
  for (let index = from; index < to; index++) sum += values[index]!;
  return sum;
}
