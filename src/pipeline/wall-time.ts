import type { LabelRow, WindowLabels } from '../domain/label.js';
import { WINDOW_MS } from '../domain/window.js';
import type { Clock } from '../util/clock.js';

/** More than half a window, so that an offset near the half second does not flip back and forth. */
const STEP_MS = 750;

/** What to add to steady time to get wall time, in whole seconds. It stays `current` until the host clock steps. */
export function wallOffset(clock: Clock, current: number): number {
  const measured = clock.now() - clock.steady();
  return Math.abs(measured - current) < STEP_MS ? current : Math.round(measured / WINDOW_MS) * WINDOW_MS;
}

export function shiftRows(rows: readonly LabelRow[], ms: number): readonly LabelRow[] {
  return ms === 0 ? rows : rows.map((row) => ({ ...row, start: row.start + ms, end: row.end + ms }));
}

export function shiftLabels(labels: WindowLabels, ms: number): WindowLabels {
  if (ms === 0) return labels;
  const shift = <Timed extends { at: number }>(timed: Timed): Timed => ({ ...timed, at: timed.at + ms });
  return {
    ...labels,
    start: labels.start + ms,
    sensorEvents: labels.sensorEvents.map((event) => ({ ...event, t: event.t + ms })),
    residents: labels.residents.map((one) =>
      one.transitions.length + one.falls.length === 0
        ? one
        : { ...one, transitions: one.transitions.map(shift), falls: one.falls.map(shift) },
    ),
    settled: shiftRows(labels.settled, ms),
  };
}
