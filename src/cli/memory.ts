// Only flags that V8 reads anew at each decision may be set here. Others crash a running process.
import { setFlagsFromString } from 'node:v8';

/** Beyond this, the time that a larger heap saves in garbage collection is worth its memory. */
const SMALL_HOME_RESIDENTS = 32;

/**
 * Left alone, V8 grows its heap by 40 MB while the modules load, and a small home never needs that. Helper threads add
 * memory of their own, and cost more than they save on a young generation of this size.
 */
export function keepHeapSmall(): void {
  setFlagsFromString('--semi-space-growth-factor=1 --optimize-for-size --no-parallel-scavenge');
}

export function sizeHeapFor(residents: number): void {
  if (residents <= SMALL_HOME_RESIDENTS) {
    // The optimiser's working memory is never given back, and grows with what it inlines.
    setFlagsFromString('--max-inlined-bytecode-size-cumulative=200');
    return;
  }
  setFlagsFromString('--semi-space-growth-factor=2 --no-optimize-for-size');
  // By default, garbage may grow to three times what is alive. Under 40%, collecting it costs more than it saves.
  setFlagsFromString('--heap-growing-percent=40');
  // V8 would take a large home's windows for long-lived, and make them where only a full collection frees them.
  setFlagsFromString('--no-allocation-site-pretenuring');
}
