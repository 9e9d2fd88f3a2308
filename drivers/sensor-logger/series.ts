/** Samples of one sensor, with their times in ms. */
export class Series {
  constructor(
    readonly times: number[] = [],
    readonly x: number[] = [],
    readonly y: number[] = [],
    readonly z: number[] = [],
  ) {}

  get length(): number {
    return this.times.length;
  }

  push(time: number, x: number, y: number, z: number): void {
    this.times.push(time);
    this.x.push(x);
    this.y.push(y);
    this.z.push(z);
  }

  copy(from: Series, index: number): void {
    this.push(from.times[index]!, from.x[index]!, from.y[index]!, from.z[index]!);
  }

  /** In order of time, with one sample for each time. */
  sorted(): Series {
    const { times } = this;
    let rising = 1;
    while (rising < times.length && times[rising]! > times[rising - 1]!) rising++;
    if (rising >= times.length) return this;
    const sorted = new Series();
    for (const index of times.map((_, i) => i).sort((a, b) => times[a]! - times[b]!)) {
      if (times[index] !== sorted.times.at(-1)) sorted.copy(this, index);
    }
    return sorted;
  }

  filter(keep: (time: number, index: number) => boolean): Series {
    const kept = new Series();
    for (let i = 0; i < this.length; i++) if (keep(this.times[i]!, i)) kept.copy(this, i);
    return kept;
  }

  mergedWith(other: Series): Series {
    const both = this.filter(() => true);
    for (let i = 0; i < other.length; i++) both.copy(other, i);
    return both.sorted();
  }

  /** In place. */
  scale(factor: number): Series {
    const { x, y, z } = this;
    for (let i = 0; i < x.length; i++) {
      x[i]! *= factor;
      y[i]! *= factor;
      z[i]! *= factor;
    }
    return this;
  }
}
