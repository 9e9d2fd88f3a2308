const [QUOTE, BACKSLASH, SPACE, PLUS, MINUS, POINT] = [0x22, 0x5c, 0x20, 0x2b, 0x2d, 0x2e];
const [ZERO, NINE, LOWER_E] = [0x30, 0x39, 0x65];
const LOWER_CASE_BIT = 0x20;

/** The powers of ten that a double holds exactly. */
const POWERS = Float64Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));

/** Below this, a double has room for one more digit. */
const EXACT_BELOW = 1e14;

/** Bytes are read four at a time where they can be, since there are thousands in each message. */
const WORD = 4;

/** A text of at least four bytes, as words. The last may overlap the one before. */
export interface Token {
  length: number;
  words: Int32Array;
}

export function tokenOf(text: string): Token {
  const bytes = Buffer.from(text);
  const wordAt = (_: unknown, index: number): number => bytes.readInt32LE(Math.min(WORD * index, bytes.length - WORD));
  return { length: bytes.length, words: Int32Array.from({ length: Math.ceil(bytes.length / WORD) }, wordAt) };
}

/** The number that a word's four digits spell, or -1 if any byte is no digit. */
function digitsOf(word: number): number {
  const digits = (word - 0x30303030) | 0;
  // Each byte's top bit is set by a value under 0, or over 9.
  if (((digits | (digits + 0x76767676)) & 0x80808080) !== 0) return -1;
  const pairs = (Math.imul(digits, 10) + (digits >> 8)) & 0x00ff00ff;
  return 100 * (pairs & 0xff) + (pairs >> 16);
}

/**
 * Steps through JSON that has no white space or escapes, and builds nothing. Each method says whether what it expects
 * comes next, takes only what JSON allows, and otherwise stays in place.
 */
export class JsonCursor {
  private readonly view: DataView;
  private readonly end: number;

  constructor(
    private readonly bytes: Uint8Array,
    public at: number,
  ) {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    this.end = bytes.length;
  }

  takeByte(byte: number): boolean {
    if (this.bytes[this.at] !== byte) return false;
    this.at++;
    return true;
  }

  take({ length, words }: Token): boolean {
    const { view, at } = this;
    const last = at + length - WORD;
    if (at + length > this.end) return false;
    let index = 0;
    for (let from = at; from < last; from += WORD) if (view.getInt32(from, true) !== words[index++]) return false;
    if (view.getInt32(last, true) !== words[index]) return false;
    this.at += length;
    return true;
  }

  skipString(): boolean {
    const { bytes } = this;
    if (bytes[this.at] !== QUOTE) return false;
    for (let at = this.at + 1; at < bytes.length && bytes[at]! >= SPACE && bytes[at] !== BACKSLASH; at++) {
      if (bytes[at] !== QUOTE) continue;
      this.at = at + 1;
      return true;
    }
    return false;
  }

  /** A number of more than 15 digits may differ from `JSON.parse`'s in its last bit or two. */
  readNumber(into: Float64Array, place: number): boolean {
    const { bytes, view, end } = this;
    const isNegative = bytes[this.at] === MINUS;
    const first = isNegative ? this.at + 1 : this.at;
    let at = first;
    let point = -1;
    let leading = 0;
    let trailing = 0;
    let trailingDigits = 0;
    for (;;) {
      for (; leading < EXACT_BELOW / 1000 && at + WORD <= end; at += WORD) {
        const four = digitsOf(view.getInt32(at, true));
        if (four < 0) break;
        leading = 10_000 * leading + four;
      }
      for (; at < end; at++) {
        const digit = bytes[at]! - ZERO;
        if (digit < 0 || digit > 9) break;
        if (leading < EXACT_BELOW) leading = 10 * leading + digit;
        else {
          trailing = 10 * trailing + digit;
          trailingDigits++;
        }
      }
      if (point >= 0 || bytes[at] !== POINT) break;
      point = at++;
    }
    const wholeDigits = (point < 0 ? at : point) - first;
    if (wholeDigits === 0 || point === at - 1 || (wholeDigits > 1 && bytes[first] === ZERO)) return false;
    const from = this.at;
    this.at = at;
    const exponent = (bytes[at]! | LOWER_CASE_BIT) === LOWER_E ? this.readExponent() : 0;
    const power = exponent - (point < 0 ? 0 : at - point - 1);
    if (!(Math.abs(power) < POWERS.length) || trailingDigits >= POWERS.length) {
      this.at = from;
      return false;
    }
    const digits = leading * POWERS[trailingDigits]! + trailing;
    const size = power < 0 ? digits / POWERS[-power]! : digits * POWERS[power]!;
    into[place] = isNegative ? -size : size;
    return true;
  }

  private readExponent(): number {
    const { bytes } = this;
    const sign = bytes[++this.at];
    if (sign === MINUS || sign === PLUS) this.at++;
    let exponent = Number.NaN;
    for (; bytes[this.at]! >= ZERO && bytes[this.at]! <= NINE; this.at++) {
      exponent = 10 * (exponent || 0) + (bytes[this.at]! - ZERO);
    }
    return sign === MINUS ? -exponent : exponent;
  }
}
