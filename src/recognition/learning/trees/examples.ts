/** What trees are grown from. It is plain data, so it can pass to another thread. */
export interface ExampleTable {
  features: number;
  classes: number;
  labels: readonly number[];
  weights: readonly number[];
  /** Row after row. */
  values: Float32Array;
}

/** Labelled rows of features, gathered one at a time at four bytes a value. */
export class Examples implements ExampleTable {
  readonly labels: number[] = [];
  readonly weights: number[] = [];
  values: Float32Array;

  /** With `expectedRows`, the values are in memory that another thread can read without a copy. */
  constructor(
    readonly features: number,
    readonly classes: number,
    expectedRows?: number,
  ) {
    this.values = expectedRows
      ? new Float32Array(new SharedArrayBuffer(features * expectedRows * Float32Array.BYTES_PER_ELEMENT))
      : new Float32Array(features * 256);
  }

  get count(): number {
    return this.labels.length;
  }

  /** Copies the row, so the caller may use its array again. NaN stands for a missing value, and sorts lowest. */
  add(row: ArrayLike<number>, label: number, weight = 1): void {
    if (row.length !== this.features) throw new RangeError(`A row has ${row.length} features, not ${this.features}.`);
    if (!Number.isInteger(label) || label < 0 || label >= this.classes) {
      throw new RangeError(`There is no class ${label} among ${this.classes}.`);
    }
    if (!(weight > 0 && Number.isFinite(weight))) throw new RangeError(`A row's weight is ${weight}, not positive.`);
    const at = this.count * this.features;
    if (at === this.values.length) {
      const larger = new Float32Array(at * 2);
      larger.set(this.values);
      this.values = larger;
    }
    this.values.set(row, at);
    this.labels.push(label);
    this.weights.push(weight);
  }

  /** A view, not a copy. */
  row(index: number): Float32Array {
    return this.values.subarray(index * this.features, (index + 1) * this.features);
  }

  value(index: number, feature: number): number {
    return this.values[index * this.features + feature]!;
  }
}
