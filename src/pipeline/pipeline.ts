import { isDeepStrictEqual } from 'node:util';
import { HomeCoverage } from '../coverage/home-coverage.js';
import type { Equipment } from '../coverage/sensing.js';
import type { Home } from '../domain/home.js';
import {
  type Explanation,
  type LabelRow,
  NO_ACTIVITY,
  NO_VERDICT,
  type ResidentLabels,
  type StateTrack,
  type Verdict,
  type WindowLabels,
} from '../domain/label.js';
import { WINDOW_MS, type Window } from '../domain/window.js';
import type { ActivityRecognizer } from '../recognition/activity/model.js';
import type { FallRecognizer } from '../recognition/falls/model.js';
import type { HomeRecognizer, Scene } from '../recognition/method.js';
import type { LearnedTrack, LoadedModel } from '../recognition/model.js';
import type { PostureMemory } from '../recognition/posture/memory.js';
import type { PostureRecognizer } from '../recognition/posture/model.js';
import { UNTAUGHT_ROOMS } from '../recognition/rooms/methods.js';
import { FallMask } from './fall-mask.js';
import { Guarded } from './guarded.js';

export interface RecognizerFault {
  track: LearnedTrack;
  resident?: string;
  error: unknown;
}

/** What a pipeline is told beyond the home's plan. */
export interface PipelineContext {
  /** No use is made of the final timeline, which may then lack rows. */
  isLiveOnly?: boolean;
  equipment?: ReadonlyMap<string, Equipment>;
  /** What `postureMemory` gave before a restart. */
  storedPostureMemory?(resident: string): unknown;
}

const NONE: readonly never[] = [];

const planOf = ({ residents, rooms, sensors }: Home): unknown => [residents, rooms, sensors];

function rethrow({ error }: RecognizerFault): never {
  throw error;
}

/** A recogniser that has failed may fail at this too. */
function memoryOf(recognizer: PostureRecognizer | undefined): PostureMemory | undefined {
  try {
    return recognizer?.memory();
  } catch {
    return undefined;
  }
}

/** The one path from windows to labels, for the live gateway and for recordings alike. */
export class Pipeline {
  readonly coverage: HomeCoverage;
  private readonly fallMask = new FallMask();
  private postures: Guarded<PostureRecognizer>[] = [];
  private falls: Guarded<FallRecognizer>[] = [];
  private rooms: Guarded<HomeRecognizer<Verdict>>;
  private activities: Guarded<ActivityRecognizer> | undefined;
  private unknown: readonly Verdict[];

  /** With `onFault`, a recogniser that throws costs its own track one second, and the rest go on. */
  constructor(
    private model: LoadedModel,
    private home: Home,
    private readonly onFault: (fault: RecognizerFault) => void = rethrow,
    private readonly context: PipelineContext = {},
  ) {
    this.coverage = new HomeCoverage(model, home, context.equipment);
    this.unknown = home.residents.map(() => NO_VERDICT);
    this.postures = this.postureRecognizers(model, home.residents, context.storedPostureMemory);
    this.falls = this.fallRecognizers(model, home.residents);
    this.rooms = this.forHome('room', model.room ?? UNTAUGHT_ROOMS);
    this.activities = model.activity && this.forHome('activity', model.activity);
  }

  step(window: Window): WindowLabels {
    const { start } = window;
    const coverages = this.coverage.residents;
    const trusted = this.coverage.screen(window);
    const reports = trusted.residents.map((second, index) =>
      this.postures[index]?.call((one) => one.observe(second, start)),
    );
    const postures = reports.map((report, index) => coverages[index]!.temper(report?.posture ?? NO_VERDICT));
    const posed: Scene = { window: trusted, postures, rooms: this.unknown };
    const rooms = this.rooms.call((recognizer) => recognizer.observe(posed)) ?? this.unknown;
    const activities = this.activities?.call((recognizer) => recognizer.observe({ window, postures, rooms }));
    const residents = window.residents.map((second, index): ResidentLabels => {
      // From every sample, whatever is thought of its sensor, so that no mistake of coverage can hide a fall.
      const falls = this.falls[index]?.call((one) => one.observe(second, start)) ?? NONE;
      const knowsUp = this.postures[index]?.recognizer.knowsUp ?? false;
      const labels = {
        resident: second.resident,
        posture: postures[index]!,
        room: rooms[index]!,
        activity: activities?.[index] ?? NO_ACTIVITY,
        movement: coverages[index]!.movement,
        celsius: second.environment?.celsius,
        transitions: reports[index]?.transitions ?? NONE,
        falls,
        coverage: coverages[index]!.close(start + WINDOW_MS, falls, knowsUp),
      };
      return this.activities ? this.fallMask.live(labels, start) : labels;
    });
    this.coverage.noteSignsOfLife(trusted, residents);
    const { sensorsOn, sensorEvents } = trusted;
    const stuckSensors = this.coverage.fixed.stuck;
    return { start, residents, settled: this.settle(false), sensorsOn, sensorEvents, stuckSensors };
  }

  /** Takes a resident to be down since a fall that came before the first window, until they walk. */
  recallFall(resident: string, at: number): void {
    this.fallMask.noteFall(resident, at);
  }

  /** What a resident's posture recogniser knows of up. */
  postureMemory(resident: string): PostureMemory | undefined {
    return memoryOf(this.postures[this.home.residents.indexOf(resident)]?.recognizer);
  }

  /** The tracks whose final timeline comes from `settled` rows. For the others, the live labels are final. */
  get settlingTracks(): StateTrack[] {
    const recognizers = { room: this.rooms, activity: this.activities };
    return (['room', 'activity'] as const).filter((track) => recognizers[track]?.call(({ settled }) => settled));
  }

  /** Settles what is left of the final timeline, when the windows end. */
  finish(): readonly LabelRow[] {
    return this.settle(true);
  }

  /** Changes the model between two windows. An unchanged fall detector keeps what it has seen. Returns as `finish`. */
  swap(model: LoadedModel): readonly LabelRow[] {
    const settled = this.finish();
    const { residents } = this.home;
    if (model.posture !== this.model.posture) {
      const memories = new Map(residents.map((resident) => [resident, this.postureMemory(resident)]));
      this.postures = this.postureRecognizers(model, residents, (resident) => memories.get(resident));
    }
    if (model.fall !== this.model.fall) this.falls = this.fallRecognizers(model, residents);
    this.rooms = this.forHome('room', model.room ?? UNTAUGHT_ROOMS);
    this.activities = model.activity && this.forHome('activity', model.activity);
    this.model = model;
    for (const one of this.coverage.residents) one.use(model);
    return settled;
  }

  /**
   * Changes the home between two windows. Whoever stays keeps their posture and fall recognisers. Rooms and activities
   * are recognised for the home as a whole, and start again if its plan has changed. Returns as `finish`.
   */
  reconfigure(home: Home, equipment?: ReadonlyMap<string, Equipment>): readonly LabelRow[] {
    const { model, home: before } = this;
    const isSamePlan = isDeepStrictEqual(planOf(home), planOf(before));
    this.home = home;
    const places = new Map(before.residents.map((resident, index) => [resident, index]));
    const kept = <Item>(items: readonly Item[], create: (residents: string[]) => Item[]): Item[] =>
      home.residents.flatMap((resident) => items[places.get(resident) ?? -1] ?? create([resident]));
    this.postures = kept(this.postures, (one) => this.postureRecognizers(model, one, this.context.storedPostureMemory));
    this.falls = kept(this.falls, (one) => this.fallRecognizers(model, one));
    for (const [index, { recognizer }] of this.falls.entries())
      recognizer.sensitivity = home.sensitivity?.get(home.residents[index]!) ?? 'normal';
    this.unknown = home.residents.map(() => NO_VERDICT);
    this.coverage.reconfigure(model, home, equipment);
    return isSamePlan ? NONE : this.swap(model);
  }

  explain(resident: string): Explanation | undefined {
    return this.activities?.call((recognizer) => recognizer.explain(resident));
  }

  private settle(flush: boolean): readonly LabelRow[] {
    const rooms = this.rooms.call((recognizer) => recognizer.settled?.(flush)) ?? NONE;
    const activities = this.fallMask.settled(this.activities?.call((one) => one.settled?.(flush)) ?? NONE);
    return rooms.length === 0 ? activities : [...rooms, ...activities];
  }

  private postureRecognizers(
    { posture }: LoadedModel,
    residents: readonly string[],
    recall?: (resident: string) => unknown,
  ): Guarded<PostureRecognizer>[] {
    if (!posture) return [];
    return this.forEach<PostureRecognizer>(residents, 'posture', (resident, failed) =>
      posture.createRecognizer(resident, memoryOf(failed) ?? recall?.(resident)),
    );
  }

  private fallRecognizers({ fall }: LoadedModel, residents: readonly string[]): Guarded<FallRecognizer>[] {
    if (!fall) return [];
    return this.forEach(residents, 'fall', (resident) =>
      fall.createRecognizer(resident, this.home.sensitivity?.get(resident)),
    );
  }

  private forEach<Recognizer>(
    residents: readonly string[],
    track: LearnedTrack,
    createRecognizer: (resident: string, failed?: Recognizer) => Recognizer,
  ): Guarded<Recognizer>[] {
    return residents.map(
      (resident) =>
        new Guarded<Recognizer>(
          (failed) => createRecognizer(resident, failed),
          (error) => this.onFault({ track, resident, error }),
        ),
    );
  }

  private forHome<Recognizer>(
    track: LearnedTrack,
    model: { createRecognizer(home: Home, isLiveOnly?: boolean): Recognizer },
  ): Guarded<Recognizer> {
    return new Guarded(
      () => model.createRecognizer(this.home, this.context.isLiveOnly),
      (error) => this.onFault({ track, error }),
    );
  }
}
