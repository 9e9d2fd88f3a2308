import { MessageChannel, receiveMessageOnPort, Worker } from 'node:worker_threads';
import { type StartForest, trainForest } from '../../recognition/learning/trees/forest.js';
import type { PackedTrees } from '../../recognition/learning/trees/packed.js';
import { packageFile } from '../../util/package-files.js';
import { type ForestJob, type GrownForest, JOB_STATE, take } from './job.js';

/**
 * Grows forests on a second core while training goes on. Each forest is grown whole by one thread, so it is the same
 * whichever that is. Forests are at most half of the work, so a third thread would have little to do.
 */
export class ForestThread {
  private readonly channel = new MessageChannel();
  private readonly unfinished = new Map<number, ForestJob>();
  private readonly grown = new Map<number, PackedTrees>();
  private worker: Worker | undefined;
  private started = 0;

  constructor(private readonly program = packageFile('dist/src/training/forests/worker.js')) {}

  readonly start: StartForest = (examples, options) => {
    const id = this.started++;
    const job = { id, examples, options, state: new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT)) };
    this.worker ??= this.startWorker();
    this.unfinished.set(id, job);
    this.channel.port1.postMessage(job);
    return () => this.finish(id);
  };

  private startWorker(): Worker {
    const { port2 } = this.channel;
    // `finish` grows whatever the worker has not, and so meets any error of a forest's own.
    const worker = new Worker(this.program, { workerData: port2, transferList: [port2] }).on('error', () => {});
    worker.unref();
    return worker;
  }

  /** While the worker has this forest in hand, this thread grows the ones that follow it. */
  private finish(id: number): PackedTrees {
    for (this.receive(); !this.grown.has(id); this.receive()) {
      const job = this.unfinished.get(id)!;
      const untaken = [job, ...[...this.unfinished.values()].reverse()].find(take);
      if (!untaken) {
        Atomics.wait(job.state, 0, JOB_STATE.taken);
        this.receive();
      }
      const own = untaken ?? this.unfinished.get(id);
      if (own) this.keep({ id: own.id, trees: trainForest(own.examples, own.options) });
    }
    const trees = this.grown.get(id)!;
    this.grown.delete(id);
    return trees;
  }

  private receive(): void {
    const { port1 } = this.channel;
    for (let next = receiveMessageOnPort(port1); next; next = receiveMessageOnPort(port1)) this.keep(next.message);
  }

  private keep({ id, trees }: GrownForest): void {
    this.unfinished.delete(id);
    this.grown.set(id, trees);
  }
}
