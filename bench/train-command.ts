// `hearthwatch train` on three data sets, start-up included, and in turn with another build if one is named.
// Build first. Usage: npx tsx bench/train-command.ts [OTHER/dist/src/cli/main.js]

import { join } from 'node:path';
import { ARGS, BRIEF } from './support/brief.js';
import { dataSet } from './support/data-sets.js';
import { BIN, scratch } from './support/processes.js';
import { usageOf } from './support/usage.js';

const SUITES = BRIEF ? ['ucami'] : ['aras-a', 'ucami', 'casas-pairs'];

const rows = SUITES.flatMap((suite) => {
  const folders = dataSet(suite, 'train', { residents: 1, seconds: 90, sites: [], sensors: ['objects'] });
  const args = ['train', '--out', join(scratch(), 'out.model'), ...folders.map(({ name }) => name)];
  return [BIN, ...ARGS].map((program) => {
    const { seconds, cpuSeconds, peakMB } = usageOf(args, program);
    const build = program === BIN ? 'this' : 'other';
    return { suite, build, s: Number(seconds.toFixed(1)), 'CPU, s': Number(cpuSeconds.toFixed(1)), 'peak MB': peakMB };
  });
});
console.table(rows);
