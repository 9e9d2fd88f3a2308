import { isAcceleration, isTimestamp, millisecondsOf } from '../messages/phone-units.js';
import { Series } from './series.js';

/** A time in nanoseconds, x, y and z. */
const ENTRY = 4;

/** Collects one message's entries after another's in the same memory. Growing a series leaves much garbage. */
export class SeriesDraft {
  length = 0;
  private entries = new Float64Array(64 * ENTRY);

  add(entry: Float64Array): void {
    const at = ENTRY * this.length++;
    if (at === this.entries.length) {
      const larger = new Float64Array(2 * at);
      larger.set(this.entries);
      this.entries = larger;
    }
    for (let place = 0; place < ENTRY; place++) this.entries[at + place] = entry[place]!;
  }

  /** Gives nothing if any number is missing or impossible. */
  toSeries(): Series | undefined {
    const { length, entries } = this;
    const series = new Series(new Array(length), new Array(length), new Array(length), new Array(length));
    for (let index = 0, at = 0; index < length; index++, at += ENTRY) {
      const time = entries[at];
      const x = entries[at + 1];
      const y = entries[at + 2];
      const z = entries[at + 3];
      if (!isTimestamp(time) || !isAcceleration(x) || !isAcceleration(y) || !isAcceleration(z)) return undefined;
      series.times[index] = millisecondsOf(time);
      series.x[index] = x;
      series.y[index] = y;
      series.z[index] = z;
    }
    return series;
  }
}
