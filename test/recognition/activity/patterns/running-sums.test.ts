import { expect, it } from 'vitest';
import { RunningSums } from '../../../../src/recognition/activity/patterns/segmentation/running-sums.js';
import { Random } from '../../../../src/util/random.js';

it.each([5, 12, 13, 36])('sums any part of the latest %i seconds, as its ring goes round', (span) => {
  const [random, sums, added] = [new Random(span), new RunningSums(3, span), []];
  for (let seconds = 1; seconds <= 150; seconds++) {
    added.push(Float64Array.from({ length: 3 }, () => random.below(64) / 8 - 4));
    sums.add(added.at(-1));
    for (let from = Math.max(0, seconds - span); from < seconds; from++) {
      const [label, length] = [random.below(3), random.below(seconds - from + 1)];
      const [own, given] = [added.slice(from).map((row) => row[label]), new Float64Array(seconds - from)];
      sums.valuesFrom(label, from, given);
      expect([...given]).toEqual(own);
      expect(sums.between(label, from, from + length)).toBe(own.slice(0, length).reduce((sum, one) => sum + one, 0));
    }
  }
});
