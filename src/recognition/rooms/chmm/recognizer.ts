import type { Home } from '../../../domain/home.js';
import { AWAY, type LabelRow, NO_VERDICT, UNKNOWN, type Verdict } from '../../../domain/label.js';
import { isGait } from '../../../domain/posture-kinds.js';
import { WINDOW_MS } from '../../../domain/window.js';
import type { HomeRecognizer, Scene } from '../../method.js';
import { FinalTimeline } from '../../sequence/row-joiner.js';
import { taggedRoom } from '../tags.js';
import { NO_BODY } from './body.js';
import { ResidentGroup } from './group.js';
import { type ChmmParameters, STANDING } from './parameters.js';
import { ResidentBelief } from './resident-belief.js';
import { bodyLogOdds, quietAt, type SensorObservation, SensorReader, Visitor } from './sensor.js';
import { StateSpace } from './state-space.js';
import type { RoomSignal } from './unseen-walk.js';

/** Anonymous sensors cannot tell more residents than this apart. With more untagged, all of those are unknown. */
export const MAX_UNTAGGED = 32;
/** Two residents are followed jointly in a home of up to this many rooms. The cost goes with its square. */
const MAX_ROOMS_FOR_PAIRS = 20;

/** A longer stay is given out in pieces, so that history is never far behind. */
const MAX_ROW_MS = 600_000;

/** The best room is named only if it is this likely. */
const MIN_CONFIDENCE = 0.25;
/** With no sensor firing and no accelerometer heard for this long, nothing is known any more. */
const FORGET_MS = 3_600_000;

/** Follows the residents whose room no tag gives. The others are evidence: they set sensors off, and fill rooms. */
export class ChmmRecognizer implements HomeRecognizer<Verdict> {
  private readonly space: StateSpace;
  private readonly readers: SensorReader[];
  private readonly visitors: Visitor[];
  private readonly final: FinalTimeline;
  private readonly untagged = new Map<number, ResidentBelief>();
  private groups: ResidentGroup[] = [];
  private followed: ResidentBelief[] = [];
  /** How many tagged residents each room holds in this second. */
  private readonly tagged: number[];
  /** Each resident's room by their tags in the second before. */
  private readonly tags: (string | null | undefined)[] = [];
  private firedAt = Number.NEGATIVE_INFINITY;

  constructor(
    home: Home,
    parameters: ChmmParameters,
    private readonly isLiveOnly = false,
  ) {
    this.space = new StateSpace(home, parameters);
    this.readers = this.space.sensors.map(({ name }) => new SensorReader(name));
    this.visitors = this.space.sensors.map(() => new Visitor());
    this.tagged = this.space.rooms.map(() => 0);
    this.final = new FinalTimeline(home.residents, 'room', MAX_ROW_MS);
  }

  observe(scene: Scene): readonly Verdict[] {
    const { window } = scene;
    this.regroup(scene);
    const end = window.start + WINDOW_MS;
    const signals = this.readers.map((reader, index): SensorObservation => {
      const { phase, fired } = reader.read(window);
      const { name, views } = this.space.sensors[index]!;
      // Neither the firing nor the silence of a stuck or offline sensor says anything.
      if (window.distrusted?.has(name)) return { phase, fired: false, views: [], visitorQuiet: 1 };
      return { phase, fired, views, visitorQuiet: this.visitors[index]!.quiet(phase) };
    });
    if (signals.some(({ fired }) => fired)) this.firedAt = window.start;
    if (this.groups.length > 0) this.infer(scene, signals);
    for (const { trellis } of this.groups) trellis.settleDue(end);
    return window.residents.map((resident, index) => {
      this.tags[index] = resident.room;
      const belief = this.untagged.get(index);
      if (belief) return this.verdictOf(belief, scene, signals);
      const verdict = taggedRoom(resident);
      this.final.joiners[index]!.add(window.start, end, [verdict.label]);
      return verdict;
    });
  }

  settled(flush: boolean): readonly LabelRow[] {
    if (flush) for (const group of this.groups) group.trellis.flush();
    return this.final.take(flush);
  }

  /** Keeps the pairs that are whole, and pairs up the rest, when a tag is found or lost. */
  private regroup({ window }: Scene): void {
    if (window.residents.every(({ room }, index) => (room === undefined) === this.untagged.has(index))) return;
    const indexes = window.residents.flatMap(({ room }, index) => (room === undefined ? [index] : []));
    const wanted = indexes.length > MAX_UNTAGGED ? [] : indexes;
    if (wanted.length + this.untagged.size === 0) return;
    const size = this.space.rooms.length <= MAX_ROOMS_FOR_PAIRS ? 2 : 1;
    const isWhole = ({ members }: ResidentGroup): boolean =>
      members.filter(({ index }) => wanted.includes(index)).length === size;
    for (const group of this.groups) if (!isWhole(group)) group.trellis.flush();
    this.groups = this.groups.filter(isWhole);
    for (const index of this.untagged.keys()) if (!wanted.includes(index)) this.untagged.delete(index);
    const ungrouped = wanted
      .map((index) => this.untagged.get(index) ?? new ResidentBelief(index, this.space, this.tags[index], window.start))
      .filter((one) => !this.groups.some(({ members }) => members.includes(one)));
    for (const one of ungrouped) this.untagged.set(one.index, one);
    this.followed = [...this.untagged.values()];
    const settle = this.isLiveOnly ? undefined : this.settle.bind(this);
    for (let at = 0; at < ungrouped.length; at += size)
      this.groups.push(new ResidentGroup(this.space, ungrouped[at]!, size > 1 ? ungrouped[at + 1] : undefined, settle));
  }

  private infer(scene: Scene, signals: readonly SensorObservation[]): void {
    const { space, groups, tagged } = this;
    for (let room = 0; room < tagged.length; room++) tagged[room] = 0;
    for (const { room } of scene.window.residents) {
      const index = room == null ? undefined : space.indexOf(room);
      if (index !== undefined) tagged[index]!++;
    }
    for (const group of groups) group.advance(scene, signals, tagged, this.followed);
    for (let index = 0; index < signals.length; index++) {
      const signal = signals[index]!;
      this.visitors[index]!.update(signal, signal.fired ? this.explain(signal, tagged) : 1);
    }
    for (const group of groups) group.normalize();
  }

  /**
   * Anyone in view may have set a sensor off. Each group is weighed by the probability that it or someone else did, so
   * one resident who is surely there explains it away for the rest. Returns the probability that it would have stayed
   * quiet, but for a visitor.
   */
  private explain(signal: SensorObservation, tagged: readonly number[]): number {
    const { phase, views, visitorQuiet } = signal;
    const { alone, modes, body, nextDoor } = this.space.parameters.responses[phase]!;
    const usual = modes[STANDING]! + bodyLogOdds(body, NO_BODY.features);
    let quiet = quietAt(alone);
    for (const view of views)
      quiet *= quietAt(usual + view.logOdds + (view.nextDoor ? nextDoor : 0)) ** tagged[view.room]!;
    const shares = this.groups.map((group) => group.quietFor(signal));
    for (const share of shares) quiet *= share;
    for (const [index, group] of this.groups.entries()) group.fire((quiet / shares[index]!) * visitorQuiet);
    return quiet;
  }

  private signalIn(place: number, signals: readonly SensorObservation[]): RoomSignal {
    let signal: RoomSignal = 'unsensed';
    for (let index = 0; index < signals.length; index++) {
      if (this.space.sensors[index]!.views[0]?.room !== place) continue;
      const { fired, views } = signals[index]!;
      if (fired) return 'on';
      if (signal !== 'off') signal = views.length > 0 ? 'off' : 'distrusted';
    }
    return signal;
  }

  private verdictOf(
    belief: ResidentBelief,
    { window, postures }: Scene,
    signals: readonly SensorObservation[],
  ): Verdict {
    const place = belief.likeliestPlace();
    const trust = belief.unseenWalk.observe(this.signalIn(place, signals), isGait(postures[belief.index]!.label));
    if (trust === 0 && !this.isLiveOnly) belief.suppressed.set(window.start, place);
    const probability = Math.min(1, belief.places[place]!);
    const label = this.labelOf(belief, place, window.start + WINDOW_MS);
    return trust === 0 || probability < MIN_CONFIDENCE || label === UNKNOWN
      ? NO_VERDICT
      : { label, confidence: trust * probability };
  }

  private labelOf(belief: ResidentBelief, place: number, at: number): string {
    const hasEvidence = belief.wasTagged || this.firedAt > Number.NEGATIVE_INFINITY;
    if (!hasEvidence || at - Math.max(this.firedAt, belief.heardAt) > FORGET_MS) return UNKNOWN;
    return this.space.rooms[place] ?? (this.space.parameters.knowsAway ? AWAY : UNKNOWN);
  }

  private settle(resident: ResidentBelief, start: number, state: number): void {
    const place = this.space.placeOf(state);
    const label = resident.suppressed.get(start) === place ? UNKNOWN : this.labelOf(resident, place, start);
    resident.suppressed.delete(start);
    this.final.joiners[resident.index]!.add(start, start + WINDOW_MS, [label]);
  }
}
