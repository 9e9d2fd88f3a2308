import type { Frame, Vocabulary } from '../items/vocabulary.js';

/** The places in a row. Its items follow them. */
const [EVENTFUL, HEARD, UNSEEN_OBJECTS, UNSEEN_ROOM, ITEM_COUNT, ITEMS] = [0, 1, 2, 3, 4, 5];

/** The frames of the latest `span` seconds, as a ring of rows of numbers, in a tenth of the memory of the objects. */
export class RecentFrames {
  private readonly Rows: Uint8ArrayConstructor | Uint16ArrayConstructor | Uint32ArrayConstructor;
  private rows: Uint8Array | Uint16Array | Uint32Array;
  private width = ITEMS;

  constructor(
    vocabulary: Vocabulary,
    private readonly span: number,
  ) {
    this.Rows =
      vocabulary.items.length < 2 ** 8 ? Uint8Array : vocabulary.items.length < 2 ** 16 ? Uint16Array : Uint32Array;
    this.rows = new this.Rows(span * this.width);
  }

  set(second: number, { items, eventful, heard, unseenObjects, unseenRoom }: Frame): void {
    if (ITEMS + items.length > this.width) this.widen(ITEMS + items.length);
    const { rows } = this;
    const row = this.rowOf(second);
    rows[row + EVENTFUL] = Number(eventful);
    rows[row + HEARD] = Number(heard);
    rows[row + UNSEEN_OBJECTS] = unseenObjects;
    rows[row + UNSEEN_ROOM] = Number(unseenRoom);
    rows[row + ITEM_COUNT] = items.length;
    for (let index = 0; index < items.length; index++) rows[row + ITEMS + index] = items[index]!;
  }

  at(second: number): Frame {
    const { rows } = this;
    const row = this.rowOf(second);
    const items: number[] = [];
    for (let index = 0; index < rows[row + ITEM_COUNT]!; index++) items.push(rows[row + ITEMS + index]!);
    return {
      items,
      eventful: this.isEventful(second),
      heard: rows[row + HEARD] === 1,
      unseenObjects: rows[row + UNSEEN_OBJECTS]!,
      unseenRoom: rows[row + UNSEEN_ROOM] === 1,
    };
  }

  isEventful(second: number): boolean {
    return this.rows[this.rowOf(second) + EVENTFUL] === 1;
  }

  private rowOf(second: number): number {
    return (second % this.span) * this.width;
  }

  private widen(width: number): void {
    const wider = new this.Rows(this.span * width);
    for (let row = 0; row < this.span; row++)
      wider.set(this.rows.subarray(row * this.width, (row + 1) * this.width), row * width);
    [this.rows, this.width] = [wider, width];
  }
}
