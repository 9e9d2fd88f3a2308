import { NO_VERDICT, type PostureVerdict } from '../../../domain/label.js';
import { isGait } from '../../../domain/posture-kinds.js';
import { SITES } from '../../../domain/site.js';
import type { ResidentWindow } from '../../../domain/window.js';
import { type PostureMemory, storable } from '../memory.js';
import type { PostureRecognizer, PostureReport } from '../model.js';
import type { SensorSet } from './sensor-set.js';
import type { TransitionDetector } from './transitions.js';

/** What is left of the confidence after each second in which no sensor was heard. */
const FADE = 0.7;
/** The most confidence in a posture at rest while up is a guess. No built-in rule acts on so little. */
const GUESS_CONFIDENCE = 0.45;
/** Steps show without knowing up, if they shake a sensor by this much, in g. */
const STEPPING = 0.05;

const NEVER_HEARD: PostureReport = { posture: NO_VERDICT, transitions: [] };

export type Decider = Pick<SensorSet, 'sensors' | 'observe'>;

/** Follows one resident: bridges silences, holds back confidence while up is a guess, and announces transitions. */
export class ResidentRecognizer implements PostureRecognizer {
  knowsUp: boolean;
  private posture: PostureVerdict = NO_VERDICT;

  constructor(
    private readonly decider: Decider,
    private readonly remembered: PostureMemory,
    private readonly transitions: TransitionDetector,
  ) {
    this.knowsUp = Object.values(remembered).some(({ up, usual }) => up ?? usual);
  }

  memory(): PostureMemory {
    const memory: PostureMemory = {};
    for (const site of SITES) {
      const sensor = this.decider.sensors.find(({ worn, state }) => worn === site && state.knowsUp);
      const known = sensor?.state.known ?? this.remembered[site];
      if (known?.up ?? known?.usual) memory[site] = storable(known);
    }
    return memory;
  }

  observe({ motion }: ResidentWindow, start: number): PostureReport {
    if (motion.length === 0 && this.decider.sensors.length === 0) return NEVER_HEARD;
    const { verdict, heard } = this.decider.observe(motion) ?? { verdict: NO_VERDICT, heard: [] };
    if (heard.length === 0 && this.decider.sensors.some(({ isLive }) => isLive)) {
      this.posture = { ...this.posture, confidence: this.posture.confidence * FADE };
      return { posture: this.posture, transitions: [] };
    }
    if (heard.length > 0) this.knowsUp = heard.some(({ state }) => state.knowsUp && !state.seemsRemounted);
    const isStepping = isGait(verdict.label) && heard.some(({ state }) => state.history.deviation > STEPPING);
    const isGuess = !this.knowsUp && !isStepping && verdict.confidence > GUESS_CONFIDENCE;
    this.posture = isGuess ? { ...verdict, confidence: GUESS_CONFIDENCE } : verdict;
    if (heard.length > 0 && heard.every(({ isCorrected }) => isCorrected)) this.transitions.forget();
    const movement = {
      deviation: heard.reduce((least, { state }) => Math.min(least, state.history.deviation), Number.POSITIVE_INFINITY),
      steady: heard.some(({ state }) => state.isSteady),
      knowsUp: this.knowsUp,
    };
    return { posture: this.posture, transitions: this.transitions.observe(verdict, movement, start) };
  }
}
