import fc from 'fast-check';
import { expect, it } from 'vitest';
import { truthByWindow } from '../../../src/recognition/learning/truth.js';

const row = fc.record({
  resident: fc.constantFrom('ann', 'bob'),
  label: fc.constantFrom('eat', 'read', 'talk'),
  start: fc.integer({ min: 0, max: 60 }).map((quarters) => 250 * quarters),
  ms: fc.integer({ min: 0, max: 30 }).map((quarters) => 250 * quarters),
});

it('gives each window the labels that cover its middle, once each and in the order of their rows', () => {
  fc.assert(
    fc.property(fc.array(row), (rows) => {
      const labels = rows.map(({ ms, ...rest }) => ({ ...rest, end: rest.start + ms, track: 'activity' }));
      const at = (t: number) =>
        labels.filter(({ resident, start, end }) => resident === 'ann' && start <= t && t < end);
      expect(truthByWindow({ start: 2300, end: 11_200, labels }, 'ann', 'activity')).toEqual(
        Array.from({ length: 10 }, (_, index) => [...new Set(at(2500 + 1000 * index).map(({ label }) => label))]),
      );
    }),
  );
});
