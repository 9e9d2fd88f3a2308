import { expect, test } from 'vitest';
import { Examples } from '../../src/recognition/learning/trees/examples.js';
import { trainForest } from '../../src/recognition/learning/trees/forest.js';
import { ForestThread } from '../../src/training/forests/thread.js';
import { packageFile } from '../../src/util/package-files.js';
import { Random } from '../../src/util/random.js';

const built = (name) => packageFile(`dist/src/training/forests/${name}`);

function noisy(seed) {
  const random = new Random(seed);
  const examples = new Examples(6, 3, 2000);
  for (let row = 0; row < 2000; row++)
    examples.add(
      Array.from({ length: 6 }, () => random.next()),
      random.below(3),
    );
  return examples;
}

const tables = [1, 2, 3, 4, 5, 6].map(noisy);
const expected = tables.map((table) => trainForest(table, { trees: 10 }));

test.each([
  ['a worker', 'worker.js'],
  ['a worker that cannot start', 'missing.js'],
])('forests grown beside %s are those of one thread, in whatever order they are asked for', (_, program) => {
  const thread = new ForestThread(built(program));
  const started = tables.map((table) => thread.start(table, { trees: 10 }));
  for (const index of [2, 0, 5, 1, 4, 3]) expect(started[index]()).toEqual(expected[index]);
});

test('the worker grows a forest while this thread waits, and its error comes out here', async () => {
  const thread = new ForestThread(built('worker.js'));
  const table = noisy(1);
  const [good, empty] = [thread.start(table, { trees: 10 }), thread.start(new Examples(1, 2), {})];
  await new Promise((failed) => thread.worker.once('error', failed));
  // This thread would grow other trees from these.
  table.values.fill(0);
  expect(good()).toEqual(expected[0]);
  expect(empty).toThrow('at least one example');
});
