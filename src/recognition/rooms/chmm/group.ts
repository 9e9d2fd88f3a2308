import type { Scene } from '../../method.js';
import { MODES } from './parameters.js';
import type { ResidentBelief } from './resident-belief.js';
import type { SensorObservation } from './sensor.js';
import type { StateSpace } from './state-space.js';
import { NO_PARTNER, Trellis } from './trellis.js';

/** The weight, each second, of two residents sharing a room that has space for one. */
const OVERFULL = 1e-3;

/** The probability that fewer than `limit` of some independent things happen. */
function probabilityOfFewer(limit: number, probabilities: readonly number[]): number {
  if (limit > probabilities.length) return 1;
  const counts = Array.from({ length: Math.max(0, limit) }, (_, count): number => (count === 0 ? 1 : 0));
  for (const probability of probabilities) {
    for (let count = limit - 1; count >= 0; count--) {
      counts[count] = counts[count]! * (1 - probability) + (counts[count - 1] ?? 0) * probability;
    }
  }
  return Math.max(
    0,
    counts.reduce((sum, probability) => sum + probability, 0),
  );
}

/** One or two residents whose joint state is followed exactly. It meets the others through their separate beliefs. */
export class ResidentGroup {
  readonly members: readonly ResidentBelief[];
  readonly trellis: Trellis;
  private quiet: [Float64Array, Float64Array] = [NO_PARTNER.likelihood, NO_PARTNER.likelihood];
  private readonly scratch: Float64Array;
  private readonly vacancies: Float64Array;

  constructor(
    private readonly space: StateSpace,
    private readonly first: ResidentBelief,
    private readonly second: ResidentBelief | undefined,
    onSettled?: (member: ResidentBelief, start: number, state: number) => void,
  ) {
    this.members = second ? [first, second] : [first];
    this.trellis = new Trellis(
      first.belief,
      second?.belief ?? NO_PARTNER.likelihood,
      onSettled &&
        ((start, states) => {
          for (const [index, member] of this.members.entries()) onSettled(member, start, states[index]!);
        }),
    );
    this.scratch = new Float64Array(space.states);
    this.vacancies = new Float64Array(space.capacities.length);
  }

  /** `tagged` counts the tagged residents in each room. */
  advance(
    { window, postures }: Scene,
    signals: readonly SensorObservation[],
    tagged: readonly number[],
    all: readonly ResidentBelief[],
  ): void {
    const { vacancies } = this;
    const freeIn = (room: number): number => this.space.capacities[room]! - tagged[room]!;
    for (let room = 0; room < vacancies.length; room++) {
      vacancies[room] = freeIn(room) > all.length - this.members.length ? 1 : this.vacancy(room, freeIn(room), all);
    }
    for (const member of this.members) {
      const { motion } = window.residents[member.index]!;
      if (motion.length > 0) member.heardAt = window.start;
      member.chain.prepare(motion, postures[member.index]!.label, signals, vacancies);
    }
    this.trellis.advance(window.start, this.first.chain, this.second?.chain ?? NO_PARTNER);
    if (!this.second) return;
    for (let room = 0; room < vacancies.length; room++) {
      if (freeIn(room) >= 2) continue;
      const inRoom = this.scratch.fill(0).fill(1, room * MODES.length, (room + 1) * MODES.length);
      this.trellis.weigh(1, OVERFULL - 1, inRoom, inRoom);
    }
  }

  /** The probability that no member sets a sensor off. */
  quietFor(signal: SensorObservation): number {
    this.quiet = [this.first.chain.quietFor(signal), this.second?.chain.quietFor(signal) ?? NO_PARTNER.likelihood];
    return this.trellis.expect(...this.quiet);
  }

  /** The sensor of the last `quietFor` fired. `othersQuiet` is the probability that nothing else set it off. */
  fire(othersQuiet: number): void {
    this.trellis.weigh(1, -othersQuiet, ...this.quiet);
  }

  normalize(): void {
    this.trellis.normalize(this.first.belief, this.second?.belief ?? this.scratch);
    for (const member of this.members) member.sumPlaces();
  }

  /** The probability that the residents outside this group leave one of a room's `free` places. */
  private vacancy(room: number, free: number, all: readonly ResidentBelief[]): number {
    const inRoom = all.filter((one) => !this.members.includes(one)).map(({ places }) => places[room]!);
    return probabilityOfFewer(free, inRoom);
  }
}
