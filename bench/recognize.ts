// `hearthwatch recognize`, start-up included: on recordings of falls beside just parsing them, and on long ones.
// Build first. Usage: npx tsx bench/recognize.ts [OTHER/dist/src/cli/main.js]

import { join } from 'node:path';
import { writeRecording } from '../src/recording/recording-folder.js';
import { simulateHome } from '../src/simulation/simulate-home.js';
import { packageFile } from '../src/util/package-files.js';
import { median } from '../src/util/statistics.js';
import { ARGS, BRIEF } from './support/brief.js';
import { dataSet } from './support/data-sets.js';
import { trainEpmar } from './support/epmar-model.js';
import { scratch } from './support/processes.js';
import { usageOf } from './support/usage.js';

const HOURS = BRIEF ? [0.01] : [1, 24];
const RUNS = BRIEF ? 1 : 3;

function besideParsing(folder: string): object {
  const runs = Array.from({ length: RUNS }, () => ({
    parsing: usageOf([folder], packageFile('bench/support/parse-events.mjs')).seconds,
    recognizing: usageOf(['recognize', folder]).seconds,
    other: ARGS[0] ? usageOf(['recognize', folder], ARGS[0]).seconds : 0,
  }));
  const parsing = median(runs.map((run) => run.parsing));
  const recognizing = median(runs.map((run) => run.recognizing));
  return {
    recording: folder.split('/').at(-1),
    'parsing, s': Number(parsing.toFixed(2)),
    'recognize, s': Number(recognizing.toFixed(2)),
    times: Number((recognizing / parsing).toFixed(1)),
    ...(ARGS[0] && { 'the other build, times': Number((median(runs.map((run) => run.other)) / parsing).toFixed(1)) }),
  };
}

function atLength(hours: number, model: string): object {
  const folder = join(scratch(), 'recording');
  writeRecording(folder, simulateHome({ residents: 1, seconds: hours * 3600, sites: ['waist'], sensors: ['rooms'] }));
  const { seconds, peakMB } = usageOf(['recognize', '--model', model, folder]);
  return { hours, 'times real time': Math.round((hours * 3600) / seconds), 'peak MB': peakMB };
}

console.table(dataSet('sisfall', 'dev').map(({ name }) => besideParsing(name)));
const model = trainEpmar();
console.table(HOURS.map((hours) => atLength(hours, model)));
