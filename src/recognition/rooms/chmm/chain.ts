import type { Motion } from '../../../domain/window.js';
import { BodyFeatures, type BodyObservation, DROP_OUT_SECONDS, NO_BODY } from './body.js';
import { ARRIVING, type ChmmParameters, JUST_OFF, MODES } from './parameters.js';
import { beyondVisitor, bodyLogOdds, type SensorObservation } from './sensor.js';
import type { SparseTransitions, StateSpace } from './state-space.js';

/** Successive seconds of one body say much the same, so each counts for less than a whole observation. */
const POSTURE_WEIGHT = 0.25;
const LEVEL_WEIGHT = 0.35;
/** Verdicts are better on the people that they were learned from, so no verdict rules a mode out. */
const POSTURE_FLOOR = 0.1;

/** The probability a second of coming in from outdoors. A worn device that is heard is in the home, or nearly. */
const COMES_IN = { heard: 0.5, unheard: 0.002 };
const UNSEEN_STOP = 0.2;
const HEARD_FROM_OUTDOORS = 0.01;
const EVIDENCE_SECONDS = 10;

/** How likely a second's posture verdict and movement are in each mode. */
export function bodyLikelihoods(
  { posture, level }: BodyObservation,
  tables: Pick<ChmmParameters, 'postures' | 'levels'>,
): number[] {
  return MODES.map((_, mode) => {
    const ofPosture = posture === undefined ? 1 : (tables.postures[mode]![posture]! + POSTURE_FLOOR) ** POSTURE_WEIGHT;
    return level === undefined ? ofPosture : ofPosture * tables.levels[mode]![level]! ** LEVEL_WEIGHT;
  });
}

/** For each room, how freely someone who has walked in may stop there. Few do so unseen by its sensors. */
function stopFactors(signals: readonly SensorObservation[], stopping: Float64Array): Float64Array {
  for (let room = 0; room < stopping.length; room++) stopping[room] = 1;
  for (const { views } of signals) if (views[0]) stopping[views[0].room] = UNSEEN_STOP;
  for (const { views, phase } of signals) if (views[0] && phase >= JUST_OFF) stopping[views[0].room] = 1;
  return stopping;
}

/** For each phase and mode, the odds that a resident sets off an ordinary sensor in their room. */
function firingOdds({ features }: BodyObservation, { responses }: ChmmParameters): number[][] {
  return responses.map(({ modes, body }) => {
    const logOdds = bodyLogOdds(body, features);
    return modes.map((mode) => Math.exp(mode + logOdds));
  });
}

function same(a: Float64Array, b: Float64Array): boolean {
  for (let index = 0; index < a.length; index++) if (a[index] !== b[index]) return false;
  return true;
}

/** One resident's chain: how they may move in this second, and how likely what was seen is in each state. */
export class Chain {
  readonly transitions: SparseTransitions;
  /** For each state, the likelihood of the resident's own body and of every sensor that did not fire. */
  readonly likelihood: Float64Array;
  private observed = NO_BODY;
  private readonly body = new BodyFeatures();
  private readonly quiet: Float64Array;
  private odds: number[][];
  /** For each state, the likelihood of the resident's own body. */
  private readonly ofBody: Float64Array;
  private readonly stopping: Float64Array;
  /** What `transitions` was last constrained by. */
  private readonly constraints: { vacancies: Float64Array; stopping: Float64Array };

  constructor(private readonly space: StateSpace) {
    this.transitions = { ...space.transitions, probability: space.transitions.probability.slice() };
    this.likelihood = new Float64Array(space.states);
    this.quiet = new Float64Array(space.states);
    this.odds = firingOdds(this.observed, space.parameters);
    this.ofBody = new Float64Array(space.states).fill(1);
    const perRoom = (): Float64Array => new Float64Array(space.rooms.length).fill(Number.NaN);
    this.stopping = perRoom();
    this.constraints = { vacancies: perRoom(), stopping: perRoom() };
  }

  /** `vacancies` holds, for each room, the probability that it is not full. */
  prepare(
    motion: readonly Motion[],
    posture: string,
    signals: readonly SensorObservation[],
    vacancies: Float64Array,
  ): void {
    const { space, likelihood, ofBody, constraints, observed: before } = this;
    const observed = this.body.observe(motion, posture);
    const stopping = stopFactors(signals, this.stopping);
    this.observed = observed;
    // Most seconds of a day are like the one before, so tables are made again only when their inputs change.
    if (observed.features !== before.features) this.odds = firingOdds(observed, space.parameters);
    const isAlike = observed.still === before.still && (observed.level === undefined) === (before.level === undefined);
    if (!isAlike || !same(vacancies, constraints.vacancies) || !same(stopping, constraints.stopping))
      this.constrainTransitions(vacancies, stopping);
    if (observed.posture !== before.posture || observed.level !== before.level) {
      const ofModes = bodyLikelihoods(observed, space.parameters);
      for (let state = 0; state < space.states; state++) ofBody[state] = ofModes[state % MODES.length]!;
    }
    likelihood.set(ofBody);
    likelihood[space.states - 1] = this.outdoorsLikelihood();
    for (const signal of signals) if (!signal.fired) this.weighQuiet(likelihood, signal);
  }

  /** For each state, the probability that the resident leaves a sensor alone. The array is reused. */
  quietFor(signal: SensorObservation): Float64Array {
    this.weighQuiet(this.quiet.fill(1), signal);
    return this.quiet;
  }

  /** Where devices are always worn, a long silence suggests going out. It counts once, spread over a while. */
  private outdoorsLikelihood(): number {
    const { level, silentSeconds } = this.observed;
    if (level !== undefined) return HEARD_FROM_OUTDOORS;
    const isEvidence = silentSeconds > DROP_OUT_SECONDS && silentSeconds <= DROP_OUT_SECONDS + EVIDENCE_SECONDS;
    return isEvidence ? this.space.parameters.unworn ** (-1 / EVIDENCE_SECONDS) : 1;
  }

  private weighQuiet(states: Float64Array, { views, phase, visitorQuiet }: SensorObservation): void {
    const odds = this.odds[phase]!;
    const modes = odds.length;
    for (const { room, factors } of views) {
      const view = factors[phase]!;
      for (let mode = 0; mode < modes; mode++) {
        states[room * modes + mode]! *= beyondVisitor(1 / (1 + view * odds[mode]!), visitorQuiet);
      }
    }
  }

  /** Whoever cannot make a move stays where they are. */
  private constrainTransitions(vacancies: Float64Array, stopping: Float64Array): void {
    this.constraints.vacancies.set(vacancies);
    this.constraints.stopping.set(stopping);
    const { space, observed } = this;
    const { first, to, probability } = this.transitions;
    const comesIn = observed.level === undefined ? COMES_IN.unheard * space.parameters.unworn : COMES_IN.heard;
    for (let state = 0; state < space.states; state++) {
      const from = space.placeOf(state);
      const mayGo = from === space.outdoors ? comesIn : observed.still ? 0 : 1;
      let staying = 1;
      for (let edge = first[state]! + 1; edge < first[state + 1]!; edge++) {
        const place = space.placeOf(to[edge]!);
        const stops = state % MODES.length >= ARRIVING && to[edge]! % MODES.length < ARRIVING;
        const open = place === from ? (stops ? stopping[from]! : 1) : mayGo * (vacancies[place] ?? 1);
        probability[edge] = space.transitions.probability[edge]! * open;
        staying -= probability[edge]!;
      }
      probability[first[state]!] = staying;
    }
  }
}
