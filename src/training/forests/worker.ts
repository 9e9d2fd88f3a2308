// The program that `ForestThread` runs.

import { type MessagePort, workerData } from 'node:worker_threads';
import { trainForest } from '../../recognition/learning/trees/forest.js';
import { type ForestJob, type GrownForest, JOB_STATE, take } from './job.js';

const port: MessagePort = workerData;

port.on('message', (job: ForestJob) => {
  if (!take(job)) return;
  try {
    port.postMessage({ id: job.id, trees: trainForest(job.examples, job.options) } satisfies GrownForest);
  } finally {
    Atomics.store(job.state, 0, JOB_STATE.over);
    Atomics.notify(job.state, 0);
  }
});
