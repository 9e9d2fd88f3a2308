import type { Vocabulary } from '../items/vocabulary.js';
import { type ActivityStats, overShared } from '../training/activity-stats.js';
import type { Matcher, Pattern, PatternKind } from '../training/mine.js';
import type { MinedModel, MinedModels } from '../training/mined-models.js';
import { type LogOdds, logOddsOf } from './log-odds.js';

/** An hour-long activity would otherwise score for an hour after its end. */
const LONGEST_WINDOW = 300;
const SHORTEST_WINDOW = 10;

/** A stored model, unpacked for scoring. Residents without one of their own share one. */
export class ResidentModel {
  readonly size: number;
  readonly stats: readonly ActivityStats[];
  /** Each activity as a list of one. */
  readonly singles: readonly (readonly number[])[];
  /** How much of each activity this resident does, for telling which may come next. */
  readonly frequencies: readonly number[];
  readonly patternsByLabel: readonly (readonly Pattern[])[];
  /** All patterns are numbered in the order of the labels. This is where each label's begin, and where the last's end. */
  readonly firstPatterns: number[] = [0];
  readonly patternWeights: Float64Array;
  /** For each activity, the length of its test instance in seconds. */
  readonly windows: Float64Array;
  readonly odds: LogOdds;
  readonly newMatcher: (lastSeen: Float64Array) => Matcher;

  constructor(
    kind: Pick<PatternKind<unknown>, 'compile'>,
    readonly vocabulary: Vocabulary,
    shared: MinedModel,
    own?: MinedModel,
  ) {
    this.size = shared.stats.length;
    this.stats = own?.stats.map((stats, label) => overShared(stats, shared.stats[label]!)) ?? shared.stats;
    this.singles = this.stats.map((_, label) => [label]);
    this.frequencies = shared.stats.map(({ episodes }, label) => (own?.stats[label]?.episodes ?? 0) + 0.05 * episodes);
    const patterns = shared.patterns.map((common, label) =>
      own?.patterns[label]?.length ? own.patterns[label] : common,
    );
    this.patternsByLabel = patterns;
    for (const { length } of patterns) this.firstPatterns.push(this.firstPatterns.at(-1)! + length);
    this.patternWeights = Float64Array.from(patterns.flat(), ({ weight }) => weight);
    this.windows = Float64Array.from(this.stats, ({ length }) =>
      Math.max(SHORTEST_WINDOW, Math.min(LONGEST_WINDOW, length)),
    );
    this.odds = logOddsOf(vocabulary, this.stats, shared.stats);
    this.newMatcher = kind.compile(patterns.flat());
  }
}

/** Unpacks each resident's model when it is first asked for. */
export function residentModelsOf(
  kind: Pick<PatternKind<unknown>, 'compile'>,
  vocabulary: Vocabulary,
  models: MinedModels,
): (resident: string) => ResidentModel {
  const own = new Map(models.residents);
  const unpacked = new Map<MinedModel | undefined, ResidentModel>();
  return (resident) => {
    const model = own.get(resident);
    if (!unpacked.has(model)) unpacked.set(model, new ResidentModel(kind, vocabulary, models.shared, model));
    return unpacked.get(model)!;
  };
}
