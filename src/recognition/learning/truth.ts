import type { LabelRow, StateTrack } from '../../domain/label.js';
import { WINDOW_MS, windowStart } from '../../domain/window.js';

interface Labelled {
  start: number;
  end: number;
  labels: readonly LabelRow[];
}

/** Windows with the same labels, counted from a lesson's first. `end` is exclusive. */
export interface TruthRun {
  labels: readonly string[];
  start: number;
  end: number;
}

const NONE: readonly string[] = [];

/**
 * Cuts a lesson wherever a row begins or ends. A window has the labels that cover its middle, in the order of their
 * rows: none when unlabelled, several when concurrent.
 */
export function truthRuns(lesson: Labelled, resident: string, track: StateTrack): TruthRun[] {
  const origin = windowStart(lesson.start);
  const windows = Math.ceil((lesson.end - origin) / WINDOW_MS);
  const firstFrom = (t: number): number => Math.max(0, Math.min(windows, Math.ceil((t - origin) / WINDOW_MS - 0.5)));
  const rows = lesson.labels.filter((row) => row.resident === resident && row.track === track);
  const cuts = [...new Set([0, windows, ...rows.flatMap(({ start, end }) => [firstFrom(start), firstFrom(end)])])];
  const places = new Map(cuts.sort((a, b) => a - b).map((cut, place) => [cut, place]));
  const runs = cuts.slice(1).map((end, place): TruthRun => ({ labels: NONE, start: cuts[place]!, end }));
  for (const { start, end, label } of rows) {
    for (const run of runs.slice(places.get(firstFrom(start)), places.get(firstFrom(end))))
      if (!run.labels.includes(label)) run.labels = [...run.labels, label];
  }
  return runs;
}

/** The same, for each window. */
export function truthByWindow(lesson: Labelled, resident: string, track: StateTrack): (readonly string[])[] {
  const runs = truthRuns(lesson, resident, track);
  const truth = new Array<readonly string[]>(runs.at(-1)?.end ?? 0);
  for (const { labels, start, end } of runs) truth.fill(labels, start, end);
  return truth;
}
