import { Random } from '../../../../util/random.js';
import { Examples } from '../../../learning/trees/examples.js';
import type { ForestOptions } from '../../../learning/trees/forest.js';
import type { Feature } from '../features/layout.js';

/** At most this many values are kept of all the rows, at four bytes each. */
const MAX_VALUES = 24e6;
const MAX_ROWS = 40_000;

/** Rare classes weigh more, by this power of their rarity. At 1 all classes would weigh alike. */
const BALANCE = 0.5;

export interface FeatureRow {
  resident: string;
  classIndex: number;
  /** How long its label would have stood. */
  seconds: number;
  values: Float32Array;
}

/** A row is kept while its `draw` is under its `priority` times a scale, which falls as more come. */
interface SampledRow extends FeatureRow {
  priority: number;
  draw: number;
}

/** A sample of rows of bounded size, which favours rare classes and moments of change. */
export class RowSample {
  private rows: SampledRow[] = [];
  /** The values of dropped rows, to be used again. */
  private readonly spare: Float32Array[] = [];
  private scale = 1e4;
  private readonly limit: number;
  private readonly random = new Random(1);

  constructor(
    private readonly classSeconds: readonly number[],
    valueCount: number,
  ) {
    this.limit = Math.min(MAX_ROWS, Math.floor(MAX_VALUES / valueCount));
  }

  /** Copies the values if it keeps them. */
  offer({ resident, classIndex, seconds, values }: FeatureRow): void {
    const priority = Math.sqrt(seconds / this.classSeconds[classIndex]!);
    const draw = this.random.next();
    if (draw >= priority * this.scale) return;
    const copy = this.spare.pop() ?? new Float32Array(values.length);
    copy.set(values);
    this.rows.push({ resident, classIndex, seconds, values: copy, priority, draw });
    while (this.rows.length > this.limit) {
      this.scale *= 0.8;
      const isKept = (row: SampledRow): boolean => row.draw < row.priority * this.scale;
      for (const row of this.rows) if (!isKept(row)) this.spare.push(row.values);
      this.rows = this.rows.filter(isKept);
    }
  }

  /** About `count` examples at most, weighed to undo the sampling. */
  examples(features: readonly Feature[], weightOf: (resident: string) => number, count: number): Examples {
    const probabilityOf = (row: SampledRow, scale: number): number =>
      Math.min(1, row.priority * scale * Math.sqrt(weightOf(row.resident)));
    let { scale } = this;
    const isDrawn = (row: SampledRow): boolean => row.draw < probabilityOf(row, scale);
    let drawn = this.rows.filter(isDrawn);
    for (; drawn.length > count; drawn = drawn.filter(isDrawn)) scale *= 0.85;
    const examples = new Examples(features.length, this.classSeconds.length, drawn.length);
    const columns = new Float32Array(features.length);
    let before: Float32Array | undefined;
    for (const row of drawn) {
      const { values } = row;
      for (let column = 0; column < columns.length; column++) {
        const { at, quantize } = features[column]!;
        if (!before || values[at] !== before[at]) columns[column] = quantize(values[at]!);
      }
      before = values;
      const weight = row.seconds * this.classSeconds[row.classIndex]! ** -BALANCE * weightOf(row.resident);
      examples.add(columns, row.classIndex, weight / probabilityOf(row, scale));
    }
    return examples;
  }
}

export function forestOptions(examples: Examples, trees: number): Partial<ForestOptions> {
  const isSmall = examples.count < 1000;
  return {
    trees,
    maxDepth: 30,
    splitRows: 128,
    minLeaf: isSmall ? 2 : 4,
    rowShare: isSmall ? 0.8 : 0.5,
    featureShare: Math.max(Math.min(0.15, 40 / examples.features), 1 / Math.sqrt(examples.features)),
  };
}
