import type { AccelEvent } from '../domain/event.js';
import type { Site } from '../domain/site.js';
import { lengthOf } from './backlog-pacer.js';

/** A shorter gap is within the error of aligning a device's clock anew. */
const MIN_GAP_MS = 2000;
/** A sensor that had been quiet for longer than this when an outage began was not cut off by it. */
export const WAS_SENDING_MS = 15_000;
/** How long a gap may wait for a backlog to fill it. */
const FILL_MS = 5000;
const MAX_OUTAGES = 16;

export interface Span {
  from: number;
  to: number;
}

export interface Gap extends Span {
  resident: string;
  site: Site;
}

/** How far a worn sensor's samples have come. */
export type Reach = Pick<Gap, 'resident' | 'site' | 'to'>;

/** Finds the samples that an outage of the gateway or its broker has cost. Times are steady time. */
export class Gaps {
  /** By resident. */
  private readonly reaches = new Map<string, Reach[]>();
  private readonly outages: Span[] = [];
  private open: (Gap & { changedAt: number })[] = [];

  get streams(): Reach[] {
    return [...this.reaches.values()].flat();
  }

  /** The outage may be ended later, by setting its `to`. */
  addOutage(outage: Span): void {
    if (this.outages.push(outage) > MAX_OUTAGES) this.outages.shift();
  }

  keep(isResident: (id: string) => boolean): void {
    for (const resident of this.reaches.keys()) if (!isResident(resident)) this.reaches.delete(resident);
    this.open = this.open.filter(({ resident }) => isResident(resident));
  }

  resume(reach: Reach): void {
    const others = this.reaches.get(reach.resident)?.filter(({ site }) => site !== reach.site) ?? [];
    this.reaches.set(reach.resident, [...others, reach]);
  }

  add(event: AccelEvent, now: number): void {
    const { resident, site, t } = event;
    const to = t + lengthOf(event);
    const reach = this.reaches.get(resident)?.find((one) => one.site === site);
    if (!reach) {
      this.resume({ resident, site, to });
      return;
    }
    const from = reach.to;
    reach.to = Math.max(from, to);
    if (t - from >= MIN_GAP_MS) {
      const wasCutOff = this.outages.some((one) => from > one.from - WAS_SENDING_MS && from < one.to && t > one.from);
      if (wasCutOff) this.open.push({ resident, site, from, to: t, changedAt: now });
    } else if (this.open.length > 0) {
      this.fill({ resident, site, from: t, to }, now);
    }
  }

  /** The gaps that nothing has come to fill, each once. */
  takeLost(now: number): Gap[] {
    const lost = this.open.filter(({ changedAt }) => now - changedAt >= FILL_MS);
    this.open = this.open.filter((gap) => !lost.includes(gap));
    return lost;
  }

  private fill({ resident, site, from, to }: Gap, now: number): void {
    this.open = this.open.flatMap((gap) => {
      if (gap.resident !== resident || gap.site !== site || to <= gap.from || from >= gap.to) return [gap];
      const rest = [
        { ...gap, to: from, changedAt: now },
        { ...gap, from: to, changedAt: now },
      ];
      return rest.filter((part) => part.to - part.from >= MIN_GAP_MS);
    });
  }
}
