import { adjustBoundary } from '../scoring/boundary.js';
import { type Activities, type History, LAG_SECONDS } from './history.js';

export interface Segment {
  activities: Activities;
  start: number;
}

/** A paper's activity model, for one resident. */
export interface SegmentScorer {
  /** By how much summed relevance a candidate must lead the current activity after their boundary. */
  readonly minGain: number;
  /** The score of the test instance from `from` to the present, as these activities after `previous`. */
  score(activities: Activities, from: number, previous: Activities | undefined): number;
  /** What that score is made of, for explanations. */
  parts(activities: Activities, from: number, previous: Activities | undefined): Record<string, number>;
  /** A score as the logarithm of an unnormalised probability. */
  logit(score: number): number;
  /** Is called each second, before any score is asked for. */
  observe?(): void;
  decided?(decision: Decision): void;
  /** Candidates whose boundary Algorithm 1 cannot find. */
  moreCandidates?(current: Segment): Segment[];
}

/** The test instance on which the label was last confirmed. */
export interface Decision {
  from: number;
  previous: Activities | undefined;
  /** The label first, then the activities that it was compared with. */
  rivals: { activities: Activities; score: number }[];
}

/** The paper's loop need not end. It reports about three rounds. */
const MOST_ROUNDS = 4;
/** A candidate must have led for this long, so that one stray reading does not change the live label. */
export const SHORTEST_SECONDS = 3;
/** After this long any lead will do, since a room or a movement alone adds little relevance. */
const STEADY_SECONDS = 40;
/** About one event. */
const RELEVANCE_SLACK = 1;

/** Working space, for each second of a test instance: its relevance to the current activity, and its lead over a rival. */
const held = new Float64Array(LAG_SECONDS);
const leads = new Float64Array(LAG_SECONDS);
const leadAt = (index: number): number => leads[index]!;

/**
 * epMAR's Algorithm 2, which ESPar uses too, without its look-ahead. Algorithm 1 finds where each other activity would
 * begin. The one that most outscores the current activity from there on becomes the candidate, and all are then scored
 * again from that boundary until the same one wins twice.
 */
export class Segmenter {
  decision: Decision = { from: 0, previous: undefined, rivals: [] };
  private readonly segments: Segment[];
  private readonly singles: readonly Activities[];
  /** For each activity, an upper bound of its gain in Algorithm 1, which spares most of the searches. */
  private readonly gains: Float64Array;

  constructor(
    private readonly history: History,
    private readonly scorer: SegmentScorer,
  ) {
    this.singles = history.model.singles;
    this.segments = [{ activities: this.singles[0]!, start: 0 }];
    this.gains = new Float64Array(this.singles.length);
  }

  get current(): Segment {
    return this.segments.at(-1)!;
  }

  /** Takes in the second that was just appended to the history. */
  observe(): void {
    this.scorer.observe?.();
    const { gains } = this;
    const { relevance } = this.history;
    const own = relevance[this.current.activities[0]!]!;
    for (let label = 0; label < gains.length; label++)
      gains[label] = Math.max(0, gains[label]! + relevance[label]! - own);
  }

  decide(): void {
    for (let round = 0; ; round++) {
      this.decision = this.rescore();
      const winner = this.winner();
      if (!winner || round === MOST_ROUNDS) break;
      this.begin(winner);
    }
    this.scorer.decided?.(this.decision);
  }

  /** Scores the activities on the current segment, as far as it can still change. */
  private rescore(): Decision {
    const { history, scorer } = this;
    const { activities, start } = this.current;
    const from = Math.max(start, history.earliest);
    const previous = from > start ? activities : this.segments.at(-2)?.activities;
    const own = { activities, score: scorer.score(activities, from, previous) };
    // A pair ends only at a boundary. A model that asks for a gain does not take a clearly less relevant label either.
    const least =
      scorer.minGain > 0 ? history.coverage(activities[0]!, from) - RELEVANCE_SLACK : Number.NEGATIVE_INFINITY;
    const mayReplace = (label: number): boolean => activities.length === 1 && history.coverage(label, from) > least;
    const rivals = [own];
    for (const single of this.singles) {
      if (single === activities) continue;
      const score = scorer.score(single, from, previous);
      if (score <= own.score || mayReplace(single[0]!)) rivals.push({ activities: single, score });
    }
    return { from, previous, rivals };
  }

  /** What most outscores the current activity: another label for its whole segment, or a new segment after it. */
  private winner(): Segment | undefined {
    const { scorer, current } = this;
    const { from, rivals } = this.decision;
    let best: Segment | undefined;
    let widest = 0;
    for (const { activities, score } of rivals) {
      const margin = score - rivals[0]!.score;
      if (margin > widest) [best, widest] = [{ activities, start: from }, margin];
    }
    for (const candidate of [...this.laterActivities(), ...(scorer.moreCandidates?.(current) ?? [])]) {
      const scoreOf = ({ activities }: Segment): number =>
        scorer.score(activities, candidate.start, current.activities);
      const margin = scoreOf(candidate) - scoreOf(current);
      if (margin > widest) [best, widest] = [candidate, margin];
    }
    return best;
  }

  /** Each activity that Algorithm 1 can place after the current one. */
  private laterActivities(): Segment[] {
    const { history, gains, scorer } = this;
    const { activities, start } = this.current;
    const from = Math.max(start, history.earliest);
    const length = history.now + 1 - from;
    const candidates: Segment[] = [];
    held.fill(0);
    for (const one of activities) {
      history.relevanceFrom(one, from, leads);
      for (let index = 0; index < length; index++) held[index] = Math.max(held[index]!, leads[index]!);
    }
    for (let label = 0; label < gains.length && length > 1; label++) {
      if (gains[label]! === 0 || activities.includes(label)) continue;
      history.relevanceFrom(label, from, leads);
      for (let index = 0; index < length; index++) leads[index] = held[index]! - leads[index]!;
      const boundary = from + adjustBoundary(0, length, leadAt);
      let gain = 0;
      for (let index = boundary - from; index < length; index++) gain -= leads[index]!;
      gains[label] = Math.max(0, gain);
      const seconds = history.now + 1 - boundary;
      if (seconds >= SHORTEST_SECONDS && gain > (seconds < STEADY_SECONDS ? scorer.minGain : 0))
        candidates.push({ activities: this.singles[label]!, start: boundary });
    }
    return candidates;
  }

  private begin({ activities, start }: Segment): void {
    const { segments, history } = this;
    const shared = activities.length === 1 ? this.singles[activities[0]!]! : activities;
    while (segments.length > 0 && this.current.start >= start) segments.pop();
    if (segments.at(-1)?.activities !== shared) segments.push({ activities: shared, start });
    while (segments.length > 2 && segments[1]!.start < history.earliest) segments.shift();
    history.assign(start, shared);
    this.gains.fill(Number.POSITIVE_INFINITY);
  }
}
