import { normalize } from '../learning/probabilities.js';

/** How a Markov chain moves in one step. One kind of array throughout: given several, V8 allocates for each number. */
export interface Transitions {
  /** P(to | from), at `from * states + to`. With `exits`, it is conditional on leaving `from`. */
  next: Float64Array;
  /** The probability of leaving each state, for a chain whose pace changes from step to step while `next` does not. */
  exits?: Float64Array;
  /** A state that is less probable than this stays where it is, which saves a row of work. */
  negligible?: number;
}

/** Rows of `next` are added this many at a time, since reading and writing the sums is most of the cost. */
const ROWS_AT_ONCE = 4;

/** Working space, so that a step allocates nothing: what arrives in each state, what leaves some, and their rows. */
const spaceFor = (states: number): { arriving: Float64Array; leaving: Float64Array; rows: Int32Array } => ({
  arriving: new Float64Array(states),
  leaving: new Float64Array(states + ROWS_AT_ONCE),
  rows: new Int32Array(states + ROWS_AT_ONCE),
});
let space = spaceFor(0);

/** One step of the forward algorithm, in place: `belief` moves by the transitions, and is weighed by the observation. */
export function forwardStep(
  belief: Float64Array,
  { next, exits, negligible = 0 }: Transitions,
  likelihood: Float64Array,
): void {
  const states = belief.length;
  if (space.arriving.length < states) space = spaceFor(states);
  const { arriving, leaving, rows } = space;
  let count = 0;
  for (let from = 0; from < states; from++) {
    arriving[from] = 0;
    if (belief[from]! < negligible) continue;
    leaving[count] = exits ? belief[from]! * exits[from]! : belief[from]!;
    belief[from]! -= leaving[count]!;
    rows[count++] = from * states;
  }
  for (; count % ROWS_AT_ONCE !== 0; count++) leaving[count] = rows[count] = 0;
  for (let at = 0; at < count; at += ROWS_AT_ONCE) {
    const a = leaving[at]!;
    const b = leaving[at + 1]!;
    const c = leaving[at + 2]!;
    const d = leaving[at + 3]!;
    const rowA = rows[at]!;
    const rowB = rows[at + 1]!;
    const rowC = rows[at + 2]!;
    const rowD = rows[at + 3]!;
    for (let to = 0; to < states; to++) {
      arriving[to] =
        arriving[to]! + a * next[rowA + to]! + b * next[rowB + to]! + c * next[rowC + to]! + d * next[rowD + to]!;
    }
  }
  for (let state = 0; state < states; state++) belief[state] = (belief[state]! + arriving[state]!) * likelihood[state]!;
  normalize(belief);
}
