import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { JsonCursor } from '../../drivers/messages/json-cursor.js';
import { decodeBatch } from '../../drivers/sensor-logger/codec.js';
import { scanSamples } from '../../drivers/sensor-logger/scanner.js';

function numberIn(text: string) {
  const [cursor, into] = [new JsonCursor(Buffer.from(text), 0), new Float64Array(1)];
  return cursor.readNumber(into, 0) && cursor.at === text.length ? into[0] : undefined;
}

/** Numbers are compared to 13 digits, and a refusal by its text. */
function outcome(text: string) {
  try {
    const rounded = (_, value) => (typeof value === 'number' ? value.toPrecision(13) : value);
    return JSON.stringify(decodeBatch(Buffer.from(text)), rounded);
  } catch (error) {
    return error.message;
  }
}

const inAnyOrder = (fields) =>
  fc
    .record(fields)
    .chain((record) => fc.shuffledSubarray(Object.entries(record), { minLength: Object.keys(record).length }))
    .map(Object.fromEntries);
const axis = fc.integer({ min: -2e7, max: 2e7 }).map((value) => value / 1e6);
const entry = inAnyOrder({
  name: fc.constantFrom('totalacceleration', 'accelerometer', 'gravity', 'accelerometeruncalibrated', 'gyroscope'),
  time: fc.integer({ min: 0, max: 9999 }).map((ms) => (1_767_614_400_000 + ms) * 1e6),
  accuracy: fc.constantFrom(3, 'high'),
  values: inAnyOrder({ x: axis, y: axis, z: axis, w: axis }),
});
const message = inAnyOrder({
  messageId: fc.nat(),
  deviceId: fc.constantFrom('p', 'Käthe'),
  payload: fc.array(entry, { minLength: 1, maxLength: 5 }).filter((all) => all[0].name !== 'gyroscope'),
}).map((fields) => JSON.stringify(fields));

describe('the JSON cursor', () => {
  it.each(['0', '-0', '9.80665', '-0.000123', '1.5E-4', '2e+3', '1767614400020000000'])('reads %s exactly', (text) => {
    expect(numberIn(text)).toBe(JSON.parse(text));
  });

  it.each(['', '-', '+1', '01', '1.', '.5', '1.2.3', '1e', '1e-', '1.e3', 'NaN', '1e999'])('leaves "%s"', (text) => {
    expect(numberIn(text)).toBeUndefined();
  });

  it('takes no other byte for a digit, wherever it stands among four', () => {
    for (let byte = 0; byte < 256; byte++) {
      if (/[\d.e]/i.test(String.fromCharCode(byte))) continue;
      for (let place = 1; place <= 8; place++) {
        const [cursor, into] = [
          new JsonCursor(Buffer.from('123456789').fill(byte, place, place + 1), 0),
          new Float64Array(1),
        ];
        expect([cursor.readNumber(into, 0), cursor.at, into[0]]).toEqual([
          true,
          place,
          Number('123456789'.slice(0, place)),
        ]);
      }
    }
  });

  it('reads a float that is printed in full to within rounding', () => {
    const holds = (value: number) => Math.abs(numberIn(String(value)) / value - 1) < 1e-15;
    fc.assert(fc.property(fc.float({ min: 2 ** -16, max: 200, noNaN: true }), holds));
  });
});

// A leading space sends a message to JSON.parse.
describe('the Sensor Logger scanner', () => {
  it("takes the app's usual form, and agrees with JSON.parse", () => {
    fc.assert(
      fc.property(message, (text) => {
        expect(scanSamples(Buffer.from(text))).toBeDefined();
        expect(scanSamples(Buffer.from(` ${text}`))).toBeUndefined();
        expect(outcome(text)).toBe(outcome(` ${text}`));
      }),
    );
  });

  it('keeps each long message apart from the next', () => {
    const of = (length: number) =>
      JSON.stringify({
        payload: Array.from({ length }, (_, i) => ({
          name: 'gravity',
          time: 1e18 + i * 1e7,
          values: { x: i, y: length, z: 0.5 },
        })),
      });
    const batches = [300, 2, 70].map((length) => [of(length), decodeBatch(Buffer.from(of(length)))]);
    for (const [text, batch] of batches) expect(batch).toEqual(decodeBatch(Buffer.from(` ${text}`)));
  });

  it.each([
    ['values', '"values":{"w":1}}]}'],
    ['values', '"values":5}]}'],
    ['payload', '"a":1}],"payload":[]}'],
  ])('agrees with JSON.parse that the last of two `%s` counts', (_, ending) => {
    const text = `{"payload":[{"name":"gravity","time":1767614400020000000,"values":{"x":1,"y":2,"z":3},${ending}`;
    expect(outcome(text)).toBe(outcome(` ${text}`));
  });

  it.each(['gravity', 'battery'])('takes no half-read number before a literal in a `%s` entry', (name) => {
    const good = '{"name":"gravity","time":1767614400020000000,"values":{"x":1,"y":2,"z":3}}';
    const text = `{"payload":[${good},${good.replace('gravity', name).replace('3}', '3,"w":1etrue}')}]}`;
    expect(outcome(text)).toMatch(/not valid JSON\. Check/);
  });

  it('agrees with JSON.parse on a message with any one character changed or lost', () => {
    const change = fc.constantFrom('', ...'{}[]":,\\-.e0 \n');
    fc.assert(
      fc.property(message, fc.nat(), change, (whole, place, character) => {
        const at = place % whole.length;
        const text = whole.slice(0, at) + character + whole.slice(at + 1);
        expect(outcome(text)).toBe(outcome(` ${text}`));
      }),
      { numRuns: 1000 },
    );
  });
});
