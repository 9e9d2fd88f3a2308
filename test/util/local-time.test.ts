import fc from 'fast-check';
import { expect, it } from 'vitest';
import { isoTime, LocalTime } from '../../src/util/local-time.js';

it.each([
  ['UTC', '2026-01-05T23:59:59Z', 1439],
  ['America/St_Johns', '2026-01-05T03:00:00Z', 23 * 60 + 30],
  ['Europe/Berlin', '2026-03-29T00:59:00Z', 119],
  ['Europe/Berlin', '2026-03-29T01:00:00Z', 180],
  ['Europe/Berlin', '2026-10-25T01:00:00Z', 120],
  ['America/New_York', '1970-01-01T00:00:00Z', 19 * 60],
])('reads the clock in %s at %s', (zone, instant, minute) => {
  expect(new LocalTime(zone).minuteOfDay(Date.parse(instant))).toBe(minute);
});

it.each([
  ['Europe/Berlin', '2026-01-05', '2026-01-04T23:00:00Z', 24],
  ['Europe/Berlin', '2026-03-29', '2026-03-28T23:00:00Z', 23],
  ['Europe/Berlin', '2026-10-25', '2026-10-24T22:00:00Z', 25],
  ['America/Santiago', '2026-09-06', '2026-09-06T04:00:00Z', 23],
])('finds the day in %s on %s', (zone, date, start, hours) => {
  expect(new LocalTime(zone).day(date)).toEqual({ from: Date.parse(start), to: Date.parse(start) + hours * 3_600_000 });
});

it('spells an instant as Date does, whatever it spelled before', () => {
  const near = fc.array(fc.double({ min: -70_000, max: 70_000, noNaN: true }));
  fc.assert(
    fc.property(fc.oneof(fc.constant(0), fc.integer({ min: -1e15, max: 1e15 })), near, (base, offsets) => {
      for (const offset of offsets) expect(isoTime(base + offset)).toBe(new Date(base + offset).toISOString());
    }),
  );
  expect(() => isoTime(Number.NaN)).toThrow(RangeError);
});
