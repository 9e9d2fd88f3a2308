import { Random } from '../../../util/random.js';
import { type Binned, binExamples, drawFeature, partition } from './bins.js';
import type { ExampleTable } from './examples.js';
import { LEAF_LEVELS, type PackedTrees, TreeWriter } from './packed.js';

export interface ForestOptions {
  trees: number;
  maxDepth: number;
  /** The fewest rows in a leaf. With `trees`, this sets the model's size. */
  minLeaf: number;
  /** The share of the features tried at each split. By default, the square root of their number. */
  featureShare: number;
  /** The share of the rows that each tree sees. */
  rowShare: number;
  /** A node with more rows chooses its split on an even sample of at most this many. */
  splitRows: number;
  seed: number;
}

/** A class with less of a leaf than this, relative to the leaf's commonest, is left out of it. */
const NEGLIGIBLE = 0.02;

/** Grows extremely randomised trees: each split is the best, by Gini impurity, of a few drawn at random. */
class ForestGrower {
  readonly writer: TreeWriter;
  private readonly random: Random;
  private readonly rows: Int32Array;
  private readonly spare: Int32Array;
  /** The node in hand, with the rows of each class together, so that the inner loop sums one class at a time. */
  private nodeSize = 0;
  private readonly nodeRows: Int32Array;
  private readonly nodeWeights: Float32Array;
  /** The classes that it holds. */
  private classCount = 0;
  private readonly nodeClasses: Int32Array;
  /** For each class: where its rows end, and their weight. */
  private readonly ends: Int32Array;
  private readonly totals: Float64Array;
  private readonly constants: number[] = [];
  private readonly isConstant: Uint8Array;
  private readonly tries: number;
  private readonly best = { feature: 0, bin: 0, leftShare: 0, purity: 0 };

  constructor(
    private readonly data: Binned,
    classes: number,
    private readonly options: ForestOptions,
  ) {
    const count = data.labels.length;
    this.writer = new TreeWriter(data.edges);
    this.random = new Random(options.seed);
    this.rows = new Int32Array(count);
    this.spare = new Int32Array(count);
    this.isConstant = new Uint8Array(data.columns.length);
    this.nodeRows = new Int32Array(count);
    this.nodeWeights = new Float32Array(count);
    this.nodeClasses = new Int32Array(classes);
    this.ends = new Int32Array(classes);
    this.totals = new Float64Array(classes);
    this.tries = Math.max(1, Math.round(options.featureShare * data.columns.length));
  }

  growTree(): void {
    const { rows, random } = this;
    let count = 0;
    for (let row = 0; row < rows.length; row++) if (random.chance(this.options.rowShare)) rows[count++] = row;
    if (count === 0) rows[count++] = random.below(rows.length);
    this.grow(0, count, 0, 0);
  }

  /** The first `inherited` of `constants` did not vary in this node's parent, and so cannot vary here. */
  private grow(from: number, to: number, depth: number, inherited: number): void {
    const { maxDepth, minLeaf, splitRows } = this.options;
    while (this.constants.length > inherited) this.isConstant[this.constants.pop()!] = 0;
    const stride = Math.ceil((to - from) / splitRows) || 1;
    const canSplit = depth < maxDepth && to - from >= 2 * minLeaf;
    const isSplitBySample = canSplit && stride > 1 && this.gather(from, to, stride) && this.findSplit(false);
    if (!isSplitBySample && !(this.gather(from, to, 1) && canSplit && this.findSplit(true))) {
      this.writeLeaf();
      return;
    }
    const { feature, bin, leftShare } = this.best;
    const known = this.constants.length;
    this.writer.split(feature, bin, leftShare);
    const middle = partition(this.rows, from, to, this.data.columns[feature]!, bin, this.spare);
    this.grow(from, middle, depth + 1, known);
    this.grow(middle, to, depth + 1, known);
  }

  /** Takes every `stride`th row of a node in hand, and says whether they hold more than one class. */
  private gather(from: number, to: number, stride: number): boolean {
    const { rows, totals, ends, nodeRows, nodeWeights } = this;
    const { labels, weights } = this.data;
    totals.fill(0);
    ends.fill(0);
    for (let index = from; index < to; index += stride) ends[labels[rows[index]!]!]!++;
    this.nodeSize = 0;
    this.classCount = 0;
    // A counting sort. Each class's end begins at its start.
    for (let label = 0; label < ends.length; label++) {
      const count = ends[label]!;
      ends[label] = this.nodeSize;
      this.nodeSize += count;
      if (count > 0) this.nodeClasses[this.classCount++] = label;
    }
    for (let index = from; index < to; index += stride) {
      const row = rows[index]!;
      const label = labels[row]!;
      nodeRows[ends[label]!] = row;
      nodeWeights[ends[label]!++] = weights[row]!;
      totals[label]! += weights[row]!;
    }
    return this.classCount > 1;
  }

  private findSplit(isWholeNode: boolean): boolean {
    const { usable } = this.data;
    this.best.purity = 0;
    // A feature that cannot split this node uses up no try, or sparse features would end trees early.
    for (let place = 0, tried = 0; place < usable.length && tried < this.tries; place++) {
      const feature = drawFeature(usable, place, this.random);
      if (!this.isConstant[feature] && this.trySplit(feature, isWholeNode)) tried++;
    }
    return this.best.purity > 0;
  }

  private trySplit(feature: number, isWholeNode: boolean): boolean {
    const { nodeRows, nodeSize } = this;
    const column = this.data.columns[feature]!;
    let low = column[nodeRows[0]!]!;
    let high = low;
    let index = 1;
    // Many features do not vary in a node, and this is the quickest way through them.
    while (index < nodeSize && column[nodeRows[index]!] === low) index++;
    for (; index < nodeSize; index++) {
      const bin = column[nodeRows[index]!]!;
      if (bin < low) low = bin;
      if (bin > high) high = bin;
    }
    if (low === high) {
      if (isWholeNode) {
        this.isConstant[feature] = 1;
        this.constants.push(feature);
      }
      return false;
    }
    return this.keepIfBest(feature, low + this.random.below(high - low));
  }

  /** Returns whether the split leaves enough rows on each side. */
  private keepIfBest(feature: number, bin: number): boolean {
    const { nodeRows, nodeWeights, nodeClasses, classCount, ends, totals, best } = this;
    const column = this.data.columns[feature]!;
    let left = 0;
    let right = 0;
    let leftSquares = 0;
    let rightSquares = 0;
    let leftCount = 0;
    for (let place = 0, index = 0; place < classCount; place++) {
      const label = nodeClasses[place]!;
      let onLeft = 0;
      for (const end = ends[label]!; index < end; index++) {
        const goesLeft = (column[nodeRows[index]!]! - bin - 1) >>> 31;
        onLeft += goesLeft * nodeWeights[index]!;
        leftCount += goesLeft;
      }
      const onRight = totals[label]! - onLeft;
      left += onLeft;
      right += onRight;
      leftSquares += onLeft * onLeft;
      rightSquares += onRight * onRight;
    }
    if (Math.min(leftCount, this.nodeSize - leftCount) < this.options.minLeaf) return false;
    const purity = leftSquares / left + rightSquares / right;
    if (!(purity > best.purity)) return true;
    best.feature = feature;
    best.bin = bin;
    best.leftShare = left / (left + right);
    best.purity = purity;
    return true;
  }

  private writeLeaf(): void {
    const { totals } = this;
    let top = 0;
    let kept = 0;
    for (const weight of totals) if (weight > top) top = weight;
    for (let label = 0; label < totals.length; label++) {
      if (totals[label]! < NEGLIGIBLE * top) totals[label] = 0;
      kept += totals[label]!;
    }
    for (let label = 0; label < totals.length; label++)
      totals[label] = Math.round((totals[label]! / kept) * LEAF_LEVELS);
    this.writer.leaf(totals);
  }
}

/** Extremely randomised trees. They need little tuning and bear many classes well. A probability may be exactly 0. */
export function trainForest(examples: ExampleTable, chosen: Partial<ForestOptions> = {}): PackedTrees {
  const featureShare = 1 / Math.sqrt(examples.features);
  const defaults = { trees: 50, maxDepth: 24, minLeaf: 3, featureShare, rowShare: 1, splitRows: Infinity, seed: 1 };
  const options = { ...defaults, ...chosen };
  const grower = new ForestGrower(binExamples(examples), examples.classes, options);
  for (let tree = 0; tree < options.trees; tree++) grower.growTree();
  const base = new Array<number>(examples.classes).fill(0);
  return grower.writer.pack({ link: 'share', base, scale: 1 / (LEAF_LEVELS * options.trees) });
}

/** Starts a forest, perhaps on another core. What it returns is called once, and waits for the trees. */
export type StartForest = (examples: ExampleTable, options: Partial<ForestOptions>) => () => PackedTrees;

export const growAtOnce: StartForest = (examples, options) => {
  const trees = trainForest(examples, options);
  return () => trees;
};
