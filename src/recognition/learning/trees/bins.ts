import { Random } from '../../../util/random.js';
import type { ExampleTable } from './examples.js';

export const MAX_BINS = 64;

/** Quantiles from this many rows are nearly as good as those from all. */
const ROWS_FOR_EDGES = 4000;

/** Examples with each value replaced by the number of its feature's edges that lie below it. */
export interface Binned {
  /** For each feature, a bin for each row. */
  columns: Uint8Array[];
  edges: Float32Array[];
  /** The features that vary. */
  usable: number[];
  labels: Uint16Array;
  /** Scaled to a mean of 1. */
  weights: Float32Array;
}

/** Without NaN. In most columns one value fills most rows, and those need no sorting. */
function sortedNumbers(values: Float32Array): Float32Array {
  const common = values[values.length >> 1]!;
  const sorted = new Float32Array(values.length);
  let [others, copies, below] = [0, 0, 0];
  for (let index = 0; index < values.length; index++) {
    const value = values[index]!;
    if (value === common) copies++;
    else if (!Number.isNaN(value)) sorted[others++] = value;
    if (value < common) below++;
  }
  sorted.subarray(0, others).sort();
  sorted.copyWithin(below + copies, below, others).fill(common, below, below + copies);
  return sorted.subarray(0, others + copies);
}

/** Edges lie midway between distinct values. Each bin takes an even share of the rows that are left. */
function edgesOf(values: Float32Array): Float32Array {
  const sorted = sortedNumbers(values);
  const edges = sorted.length < values.length ? [Number.NEGATIVE_INFINITY] : [];
  const steps: number[] = [];
  for (let index = 1; index < sorted.length; index++) if (sorted[index]! > sorted[index - 1]!) steps.push(index);
  let from = 0;
  for (const [order, step] of steps.entries()) {
    const binsLeft = MAX_BINS - edges.length;
    if (binsLeft === 1) break;
    const share = (sorted.length - from) / binsLeft;
    const startsCommonValue = (steps[order + 1] ?? sorted.length) - step >= share;
    if (step - from < share && !startsCommonValue && steps.length - order >= binsLeft) continue;
    const middle = Math.fround((sorted[step - 1]! + sorted[step]!) / 2);
    edges.push(middle < sorted[step]! ? middle : sorted[step - 1]!);
    from = step;
  }
  return Float32Array.from(edges);
}

function binOf(value: number, edges: Float32Array): number {
  let low = 0;
  let high = edges.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (value > edges[middle]!) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** An even sample, and the column's extremes, so that a rare flag is never taken for a constant. */
function sampleOf(values: Float32Array, random: Random): Float32Array {
  if (values.length <= ROWS_FOR_EDGES) return values;
  const sample = new Float32Array(ROWS_FOR_EDGES);
  for (let index = 2; index < sample.length; index++) sample[index] = values[random.below(values.length)]!;
  sample[0] = Number.POSITIVE_INFINITY;
  sample[1] = Number.NEGATIVE_INFINITY;
  for (let row = 0; row < values.length; row++) {
    if (values[row]! < sample[0]!) sample[0] = values[row]!;
    if (values[row]! > sample[1]!) sample[1] = values[row]!;
  }
  return sample;
}

export function binExamples(examples: ExampleTable): Binned {
  const { features, values: rows } = examples;
  const count = examples.labels.length;
  if (count === 0) throw new RangeError('Trees need at least one example.');
  const random = new Random(count);
  const values = new Float32Array(count);
  const columns: Uint8Array[] = [];
  const edges: Float32Array[] = [];
  for (let feature = 0; feature < features; feature++) {
    for (let row = 0; row < count; row++) values[row] = rows[row * features + feature]!;
    const own = edgesOf(sampleOf(values, random));
    const column = new Uint8Array(count);
    for (let row = 0; row < count; row++) {
      column[row] = row > 0 && values[row] === values[row - 1] ? column[row - 1]! : binOf(values[row]!, own);
    }
    columns.push(column);
    edges.push(own);
  }
  const meanWeight = examples.weights.reduce((sum, weight) => sum + weight, 0) / count;
  return {
    columns,
    edges,
    usable: [...edges.keys()].filter((feature) => edges[feature]!.length > 0),
    labels: Uint16Array.from(examples.labels),
    weights: Float32Array.from(examples.weights, (weight) => weight / meanWeight),
  };
}

/** Moves the rows in `[from, to)` whose bin is at most `bin` to the front, in order. Returns where the rest begin. */
export function partition(
  rows: Int32Array,
  from: number,
  to: number,
  column: Uint8Array,
  bin: number,
  spare: Int32Array,
): number {
  let left = from;
  let right = 0;
  for (let index = from; index < to; index++) {
    const row = rows[index]!;
    // 1 or 0 by arithmetic, since a branch here is mispredicted half of the time.
    const goesRight = (bin - column[row]!) >>> 31;
    rows[left] = row;
    spare[right] = row;
    left += 1 - goesRight;
    right += goesRight;
  }
  for (let index = 0; index < right; index++) rows[left + index] = spare[index]!;
  return left;
}

/** One step of a shuffle: brings a random one of the features from `place` on to `place`, and returns it. */
export function drawFeature(features: number[], place: number, random: Random): number {
  const other = place + random.below(features.length - place);
  const feature = features[other]!;
  features[other] = features[place]!;
  features[place] = feature;
  return feature;
}
