import { expect, it } from 'vitest';
import { Vocabulary } from '../../../../src/recognition/activity/patterns/items/vocabulary.js';
import { RecentFrames } from '../../../../src/recognition/activity/patterns/segmentation/recent-frames.js';

it.each([255, 256, 257, 70_000])('gives back the latest frames of %i items, as longer ones widen the ring', (size) => {
  const names = Array.from({ length: size }, (_, index) => `object:${index}`);
  const recent = new RecentFrames(new Vocabulary({ names, cuts: [] }), 4);
  const frames = [1, 0, 3, 2, 1, 9, 0, 12].map((length, second) => ({
    items: Array.from({ length }, (_, index) => size - 1 - index - second),
    eventful: second % 2 === 0,
    heard: second % 3 === 0,
    unseenObjects: second,
    unseenRoom: second === 5,
  }));
  for (const [second, frame] of frames.entries()) {
    recent.set(second, frame);
    for (let past = Math.max(0, second - 3); past <= second; past++) expect(recent.at(past)).toEqual(frames[past]);
  }
});
