import type { LabelRow, Transition } from '../domain/label.js';
import { isOnFeet, isSitting } from '../domain/posture-kinds.js';
import type { Site } from '../domain/site.js';
import { MOTION_HZ, type Motion, type ResidentWindow, WINDOW_MS } from '../domain/window.js';
import type { Direction } from '../recognition/features/direction.js';
import { RISE_ESTIMATORS, RISE_SPAN } from './rise-duration.js';

/** Enough for a transition that is announced late. */
const KEPT_SECONDS = 10;
const KEPT_SAMPLES = KEPT_SECONDS * MOTION_HZ;

/** A gap in the samples is bridged with a straight line, which hides the shape of a rise. */
const LEAST_COVERAGE = 0.8;

const SITES = [...RISE_ESTIMATORS.keys()];

function steadiest(motions: readonly Motion[]): Motion | undefined {
  for (const site of SITES) for (const motion of motions) if (motion.site === site) return motion;
  return undefined;
}

/** Times one resident's sit-to-stands. */
export class RiseTimer {
  /** A ring of x, y and z in turn. They are copies, since windows that are held on to are costly to collect. */
  private readonly ring = new Float32Array(3 * KEPT_SAMPLES);
  /** The latest run of one sensor's seconds, with none missing. */
  private run: { site: Site; start: number; seconds: number } | undefined;
  private pendingAt: number | undefined;

  /** Takes each second with its transitions, whose times are `offsetMs` ahead of the motion's. So is the result. */
  observe(second: ResidentWindow, transitions: readonly Transition[], offsetMs = 0): LabelRow | undefined {
    const motion = steadiest(second.motion);
    const { run } = this;
    if (run && (motion?.site !== run.site || motion.start !== run.start + run.seconds * WINDOW_MS))
      this.run = undefined;
    if (!motion || motion.coverage < LEAST_COVERAGE) return undefined;
    this.keep(motion);
    for (const { from, to, at } of transitions) if (isSitting(from) && isOnFeet(to)) this.pendingAt = at - offsetMs;
    const at = this.pendingAt;
    if (at === undefined || motion.start + WINDOW_MS < at + RISE_SPAN.afterMs) return undefined;
    this.pendingAt = undefined;
    const signal = this.signalAround(at);
    const seconds = signal && RISE_ESTIMATORS.get(motion.site)!(signal);
    if (seconds === undefined) return undefined;
    const start = Math.round(at + offsetMs - 500 * seconds);
    const end = Math.round(start + 1000 * seconds);
    return { resident: second.resident, track: 'rise', label: motion.site, start, end };
  }

  private keep({ site, start, x, y, z }: Motion): void {
    const { ring } = this;
    this.run ??= { site, start, seconds: 0 };
    let at = 3 * MOTION_HZ * (this.run.seconds++ % KEPT_SECONDS);
    for (let index = 0; index < MOTION_HZ; index++) {
      ring[at++] = x[index]!;
      ring[at++] = y[index]!;
      ring[at++] = z[index]!;
    }
  }

  private signalAround(at: number): Direction[] | undefined {
    const { ring } = this;
    const { start, seconds } = this.run!;
    const indexOf = (t: number): number => Math.round(((t - start) * MOTION_HZ) / 1000);
    const [from, to] = [indexOf(at - RISE_SPAN.beforeMs), indexOf(at + RISE_SPAN.afterMs)];
    if (from < Math.max(0, seconds * MOTION_HZ - KEPT_SAMPLES)) return undefined;
    return Array.from({ length: to - from }, (_, index): Direction => {
      const place = 3 * ((from + index) % KEPT_SAMPLES);
      return [ring[place]!, ring[place + 1]!, ring[place + 2]!];
    });
  }
}
