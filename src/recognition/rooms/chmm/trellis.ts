import { indexOfLargest } from '../../learning/probabilities.js';
import { FixedLagBuffer, type Span } from '../../sequence/fixed-lag.js';
import type { SparseTransitions } from './state-space.js';

/** A joint state that is less likely than this is pruned. */
const PRUNE_BELOW = 1e-9;
/** Keeps the best path to an unpruned state from underflowing. */
const LEAST_PATH = 1e-200;

/** What stands in for the partner of a resident who has none. */
export const NO_PARTNER = {
  transitions: {
    first: Int32Array.of(0, 1),
    to: Int32Array.of(0),
    probability: Float64Array.of(1),
    door: Uint8Array.of(0),
  },
  likelihood: Float64Array.of(1),
};

export interface ChainStep {
  transitions: SparseTransitions;
  likelihood: Float64Array;
}

type JointState = readonly [first: number, second: number];

/** For each joint state of one second, the state that each resident's best path came from. */
interface Backpointers {
  first: Uint16Array;
  second: Uint16Array;
}

/** The probability of each joint state, and that of the best path to it. */
interface Layer {
  belief: Float64Array;
  path: Float64Array;
}

/**
 * Moves the resident of the rows, and writes the result transposed, so that a second call moves the other and turns it
 * back. `backpointers` gets the state that each best path came from. Paths that differ only in their modes are one path
 * through the rooms, so they are summed, in `indoors`. Otherwise the best path would favour rooms where little happens.
 */
function moveWithPaths(
  from: Layer,
  into: Layer,
  { first, to, probability, door }: SparseTransitions,
  backpointers: Uint16Array,
  indoors: Float64Array,
): void {
  const rows = first.length - 1;
  const columns = from.belief.length / rows;
  const { belief, path } = into;
  for (let cell = 0; cell < path.length; cell++) belief[cell] = path[cell] = indoors[cell] = 0;
  for (let row = 0; row < rows; row++) {
    const firstEdge = first[row]!;
    const endEdge = first[row + 1]!;
    for (let column = 0; column < columns; column++) {
      const mass = from.belief[row * columns + column]!;
      if (mass === 0) continue;
      const best = from.path[row * columns + column]!;
      for (let edge = firstEdge; edge < endEdge; edge++) {
        const cell = column * rows + to[edge]!;
        belief[cell]! += mass * probability[edge]!;
        const onward = best * probability[edge]!;
        if (door[edge] === 0) indoors[cell]! += onward;
        if (onward <= path[cell]!) continue;
        path[cell] = onward;
        backpointers[cell] = row;
      }
    }
  }
  for (let cell = 0; cell < path.length; cell++) if (indoors[cell]! > path[cell]!) path[cell] = indoors[cell]!;
}

/** The same for the belief alone. */
function moveBelief(from: Float64Array, into: Float64Array, { first, to, probability }: SparseTransitions): void {
  const rows = first.length - 1;
  const columns = from.length / rows;
  for (let cell = 0; cell < into.length; cell++) into[cell] = 0;
  for (let row = 0; row < rows; row++) {
    const endEdge = first[row + 1]!;
    for (let column = 0; column < columns; column++) {
      const mass = from[row * columns + column]!;
      if (mass === 0) continue;
      for (let edge = first[row]!; edge < endEdge; edge++)
        into[column * rows + to[edge]!]! += mass * probability[edge]!;
    }
  }
}

/** The forward filter and the Viterbi trellis of two coupled chains, over their joint states. */
export class Trellis {
  private now: Layer;
  private between: Layer;
  private readonly scratch: Float64Array;
  private readonly rows: number;
  private readonly columns: number;
  private readonly steps: FixedLagBuffer<Backpointers> | undefined;

  /** Without `onSettled`, no best path is followed. */
  constructor(
    first: Float64Array,
    second: Float64Array,
    private readonly onSettled?: (start: number, state: JointState) => void,
  ) {
    this.rows = first.length;
    this.columns = second.length;
    const belief = new Float64Array(this.rows * this.columns).map(
      (_, cell) => first[Math.floor(cell / this.columns)]! * second[cell % this.columns]!,
    );
    this.now = { belief, path: belief.slice() };
    this.scratch = belief.slice();
    this.between = { belief: belief.slice(), path: belief.slice() };
    this.steps =
      onSettled &&
      new FixedLagBuffer({
        createStep: () => ({ first: new Uint16Array(belief.length), second: new Uint16Array(belief.length) }),
        settle: (steps, count) => this.backtrace(steps, count),
      });
  }

  /** Starts a second: each resident moves, and is weighed by what concerns them alone. */
  advance(start: number, first: ChainStep, second: ChainStep): void {
    const backpointers = this.steps?.append(start);
    this.move(this.now, this.between, first, backpointers?.first);
    if (this.columns > 1) this.move(this.between, this.now, second, backpointers?.second);
    else {
      const moved = this.between;
      this.between = this.now;
      this.now = moved;
    }
    this.weigh(0, 1, first.likelihood, second.likelihood);
  }

  /** Multiplies each joint state by `base + scale * first[row] * second[column]`. */
  weigh(base: number, scale: number, first: Float64Array, second: Float64Array): void {
    const { belief, path } = this.now;
    for (let row = 0, cell = 0; row < this.rows; row++) {
      const factor = scale * first[row]!;
      for (let column = 0; column < this.columns; column++, cell++) {
        const weight = base + factor * second[column]!;
        belief[cell]! *= weight;
        if (this.steps) path[cell]! *= weight;
      }
    }
  }

  /** The mean of `first[row] * second[column]` under the belief. */
  expect(first: Float64Array, second: Float64Array): number {
    const { belief } = this.now;
    let [sum, total] = [0, 0];
    for (let row = 0, cell = 0; row < this.rows; row++) {
      for (let column = 0; column < this.columns; column++, cell++) {
        sum += belief[cell]! * first[row]! * second[column]!;
        total += belief[cell]!;
      }
    }
    return sum / total;
  }

  /** Ends a second: normalises, prunes, and writes each resident's own belief. */
  normalize(first: Float64Array, second: Float64Array): void {
    const { belief, path } = this.now;
    let total = 0;
    let best = 0;
    for (let cell = 0; cell < belief.length; cell++) {
      total += belief[cell]!;
      if (path[cell]! > best) best = path[cell]!;
    }
    for (let column = 0; column < this.columns; column++) second[column] = 0;
    for (let row = 0, cell = 0; row < this.rows; row++) {
      first[row] = 0;
      for (let column = 0; column < this.columns; column++, cell++) {
        const share = belief[cell]! / total;
        const kept = share >= PRUNE_BELOW;
        belief[cell] = kept ? share : 0;
        if (this.steps) path[cell] = kept ? Math.max(LEAST_PATH, path[cell]! / best) : 0;
        first[row]! += belief[cell]!;
        second[column]! += belief[cell]!;
      }
    }
  }

  /** Settles the seconds that have enough hindsight at `now`. */
  settleDue(now: number): void {
    this.steps?.settleDue(now);
  }

  flush(): void {
    this.steps?.flush();
  }

  private move(from: Layer, into: Layer, { transitions }: ChainStep, backpointers: Uint16Array | undefined): void {
    if (backpointers) moveWithPaths(from, into, transitions, backpointers, this.scratch);
    else moveBelief(from.belief, into.belief, transitions);
  }

  private backtrace(steps: readonly (Backpointers & Span)[], count: number): void {
    const end = indexOfLargest(this.now.path);
    let row = Math.floor(end / this.columns);
    let column = end % this.columns;
    const states = new Array<JointState>(count);
    for (let at = steps.length - 1; at >= 0; at--) {
      if (at < count) states[at] = [row, column];
      column = steps[at]!.second[row * this.columns + column]!;
      row = steps[at]!.first[column * this.rows + row]!;
    }
    for (const [at, state] of states.entries()) this.onSettled?.(steps[at]!.start, state);
  }
}
