/** Totals are kept for one second in this many, and the rest are added when asked for. */
const BLOCK = 12;

/** Sums of each activity's values over any of the latest `span` seconds. They are a resident's largest buffers. */
export class RunningSums {
  /** A ring, with a row for each second. */
  private readonly values: Float32Array;
  /** A ring, with a row for each block: the totals of all the seconds before it. The last row is that of all so far. */
  private readonly totals: Float64Array;
  private readonly blocks: number;
  private seconds = 0;

  constructor(
    private readonly size: number,
    span: number,
  ) {
    this.blocks = Math.ceil(span / BLOCK) + 1;
    this.values = new Float32Array(this.blocks * BLOCK * size);
    this.totals = new Float64Array((this.blocks + 1) * size);
  }

  add(added: Float64Array): void {
    const { values, totals, size } = this;
    const [row, all] = [this.rowOf(this.seconds), this.blocks * size];
    if (this.seconds++ % BLOCK === 0) totals.copyWithin(row / BLOCK, all);
    for (let label = 0; label < size; label++) {
      values[row + label] = added[label]!;
      totals[all + label]! += values[row + label]!;
    }
  }

  /** `to` is exclusive. */
  between(label: number, from: number, to: number): number {
    return this.totalBefore(label, to) - this.totalBefore(label, from);
  }

  /** Writes the value of each second from `from` on. */
  valuesFrom(label: number, from: number, into: Float64Array): void {
    const { values, size } = this;
    for (let index = 0, at = this.rowOf(from) + label; index < this.seconds - from; index++) {
      into[index] = values[at]!;
      at = at + size < values.length ? at + size : label;
    }
  }

  private totalBefore(label: number, second: number): number {
    const { values, totals, size } = this;
    if (second === this.seconds) return totals[this.blocks * size + label]!;
    const first = this.rowOf(second - (second % BLOCK));
    let total = totals[first / BLOCK + label]!;
    for (let row = 0; row < second % BLOCK; row++) total += values[first + row * size + label]!;
    return total;
  }

  private rowOf(second: number): number {
    return (second % (this.blocks * BLOCK)) * this.size;
  }
}
