import { availableParallelism } from 'node:os';
import { openRecording } from '../recording/recording-folder.js';
import { ForestThread } from '../training/forests/thread.js';
import { starterModel, writeModel } from '../training/model-file.js';
import { checkWritable } from '../training/output-file.js';
import { parsePins } from '../training/pins.js';
import { comparisonTable } from '../training/report/tables.js';
import { formatTable } from '../training/report/text.js';
import { train } from '../training/train.js';
import { print, tell } from './output.js';

export function trainCommand(folders: string[], options: { out: string; recognizer: string[] }): void {
  const pins = parsePins(options.recognizer);
  const recordings = folders.map(openRecording);
  checkWritable(options.out);
  const thread = availableParallelism() > 1 ? new ForestThread() : undefined;
  const model = train(recordings, {
    pins,
    starter: starterModel(),
    startForest: thread?.start,
    progress: tell,
    warn: (message) => tell(`warning: ${message}`),
    compared: (comparison) => print(`${formatTable(comparisonTable(comparison))}\n`),
  });
  writeModel(options.out, model);
  const learned = Object.entries(model).map(([track, { method }]) => `${track} by ${method}`);
  print(`Wrote ${options.out}: ${learned.join(', ')}.`);
}
