import { type LabelRow, type ResidentLabels, type StateTrack, UNKNOWN, type WindowLabels } from '../domain/label.js';
import type { Recording } from '../domain/recording.js';
import { WINDOW_MS } from '../domain/window.js';
import type { LoadedModel } from '../recognition/model.js';
import { RowJoiner } from '../recognition/sequence/row-joiner.js';
import { Pipeline } from './pipeline.js';
import { recordedWindows } from './recorded-windows.js';

const NONE: readonly never[] = [];

const known = (label: string, concurrent: readonly string[] = NONE): readonly string[] =>
  label === UNKNOWN ? NONE : [label, ...concurrent];

/** Turns one resident's live labels into rows, which it adds to `done`. Unknown time has no row. */
export class ResidentRows {
  private readonly joiners: Record<StateTrack | 'coverage', RowJoiner>;
  /** The labels that have held from `start` to `end`. The joiners hear of them only when one changes. */
  private held: ResidentLabels | undefined;
  private start = 0;
  private end = 0;

  constructor(
    resident: string,
    private readonly done: LabelRow[],
    private readonly withCoverage: boolean,
  ) {
    const on = (track: LabelRow['track']): RowJoiner => new RowJoiner(resident, track, done);
    this.joiners = { posture: on('posture'), room: on('room'), activity: on('activity'), coverage: on('coverage') };
  }

  add(labels: ResidentLabels, start: number): void {
    const { resident, transitions, falls } = labels;
    const end = start + WINDOW_MS;
    if (start === this.end && this.held && haveSameStates(labels, this.held)) this.end = end;
    else {
      this.join();
      [this.held, this.start, this.end] = [labels, start, end];
      this.join();
    }
    for (const { at, label } of transitions) this.done.push({ start: at, end, resident, track: 'transition', label });
    for (const { at, kind } of falls) {
      if (kind === 'suspected') this.done.push({ start: at, end, resident, track: 'fall', label: 'fall' });
    }
  }

  /** The rows still running, as far as they have come. */
  running(): LabelRow[] {
    this.join();
    return Object.values(this.joiners).flatMap(({ open }) => open);
  }

  private join(): void {
    const { joiners, held, start, end } = this;
    if (!held) return;
    joiners.posture.add(start, end, known(held.posture.label));
    joiners.room.add(start, end, known(held.room.label));
    joiners.activity.add(start, end, known(held.activity.label, held.activity.concurrent));
    if (this.withCoverage) joiners.coverage.add(start, end, known(held.coverage.label));
    this.start = end;
  }
}

const haveSameStates = (a: ResidentLabels, b: ResidentLabels): boolean =>
  a.posture.label === b.posture.label &&
  a.room.label === b.room.label &&
  a.activity.label === b.activity.label &&
  a.activity.concurrent.length + b.activity.concurrent.length === 0 &&
  a.coverage.label === b.coverage.label;

/** The same for all residents, in successive windows. */
export class LiveRows {
  private readonly residents: ResidentRows[] = [];
  private readonly done: LabelRow[] = [];

  constructor(private readonly withCoverage = false) {}

  /** Returns the rows that this window completes. */
  add({ start, residents }: WindowLabels): LabelRow[] {
    for (const [index, labels] of residents.entries()) {
      this.residents[index] ??= new ResidentRows(labels.resident, this.done, this.withCoverage);
      this.residents[index].add(labels, start);
    }
    return this.done.splice(0);
  }

  running(): LabelRow[] {
    return this.residents.flatMap((one) => one.running());
  }
}

/** Runs a recording through the live pipeline, and streams its rows: as they were given, or as they were settled. */
export function* recognizedRows(
  recording: Pick<Recording, 'home' | 'start' | 'end' | 'events'>,
  model: LoadedModel,
  timeline: 'live' | 'final',
  { coverage = false } = {},
): Generator<LabelRow> {
  const pipeline = new Pipeline(model, recording.home, undefined, { isLiveOnly: timeline === 'live' });
  const live = new LiveRows(coverage);
  const revised: readonly string[] = timeline === 'final' ? pipeline.settlingTracks : NONE;
  const stands = (row: LabelRow): boolean => !revised.includes(row.track);
  const isKnown = (row: LabelRow): boolean => row.label !== UNKNOWN;
  for (const window of recordedWindows(recording)) {
    const labels = pipeline.step(window);
    for (const row of live.add(labels)) if (stands(row)) yield row;
    if (timeline === 'final' && labels.settled.length > 0) yield* labels.settled.filter(isKnown);
  }
  yield* live.running().filter(stands);
  if (timeline === 'final') yield* pipeline.finish().filter(isKnown);
}
