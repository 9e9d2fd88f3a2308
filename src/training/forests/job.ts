import type { ExampleTable } from '../../recognition/learning/trees/examples.js';
import type { ForestOptions } from '../../recognition/learning/trees/forest.js';
import type { PackedTrees } from '../../recognition/learning/trees/packed.js';

export const JOB_STATE = { waiting: 0, taken: 1, over: 2 } as const;

/** A forest that either of two threads may grow. */
export interface ForestJob {
  id: number;
  examples: ExampleTable;
  options: Partial<ForestOptions>;
  /** One `JOB_STATE`, in shared memory. */
  state: Int32Array;
}

export interface GrownForest {
  id: number;
  trees: PackedTrees;
}

/** Returns whether this thread was the first to ask for the job. */
export const take = ({ state }: ForestJob): boolean =>
  Atomics.compareExchange(state, 0, JOB_STATE.waiting, JOB_STATE.taken) === JOB_STATE.waiting;
