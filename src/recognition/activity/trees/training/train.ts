import { labelledPart, planFolds } from '../../../learning/cross-validation/folds.js';
import type { Lesson, TrainingContext } from '../../../method.js';
import { classesOf, labelledSeconds, labelSequencesOf, UNLABELLED } from '../../shared/episodes.js';
import { learnPairings } from '../../shared/joint.js';
import { inputSchemaOf } from '../features/inputs.js';
import { BaseModels } from '../stacking/base-models.js';
import { evaluateWeights, fitWeights, PRIOR_WEIGHTS, type ScoredSecond } from '../stacking/combiner.js';
import { StackedEnsemble } from '../stacking/ensemble.js';
import { fitPatterns } from '../stacking/pattern-model.js';
import type { BaseScore, Weights } from '../stacking/scores.js';
import { type StoredActivityTrees, toStored } from '../stored.js';
import { concatenated } from './concatenate.js';
import { finishBaseModels, startBaseModels } from './fit-base-models.js';

const TREES = 40;
const TRIAL_TREES = 16;
const FOLDS = 3;

export const FITTED: readonly BaseScore[] = [
  'recent',
  'lasting',
  'votes',
  'routine',
  'earlier',
  'hour',
  'again',
  'resumed',
  'partner',
];

/** The weights are fitted on about this many held-out seconds, drawn from at most this many. */
const SAMPLES = 8000;
const ENOUGH_HELD_OUT_SECONDS = 1_500_000;

/** The pattern model doubles the cost of a live second, so it needs a clear gain. Large data never showed one. */
const PATTERNS_UP_TO_SECONDS = 100_000;
const PATTERNS_MIN_GAIN = { accuracy: 0.005, lossShare: 0.03 };

/** The base scores of every `stride`th labelled second. */
function scoreLesson(models: BaseModels, lesson: Lesson, stride: number): ScoredSecond[] {
  const ensemble = new StackedEnsemble(models, lesson.home);
  const sequences = labelSequencesOf(lesson, models.parameters.classes);
  const samples: ScoredSecond[] = [];
  for (const scene of lesson.scenes()) {
    ensemble.observe(scene);
    const { now } = ensemble.extractor;
    if (now % stride !== stride >> 1) continue;
    for (const [index, { truth }] of sequences.entries()) {
      const classIndex = truth[now] ?? UNLABELLED;
      if (classIndex !== UNLABELLED) samples.push({ scores: ensemble.scorers[index]!.scores.slice(), classIndex });
    }
  }
  return samples;
}

/** Base models are too sure of what they were fitted on, so the weights are fitted on out-of-fold scores. */
export function outOfFoldScores(
  lessons: readonly Lesson[],
  withPatterns: boolean,
  { progress, startForest }: TrainingContext,
): ScoredSecond[][] {
  const folds: (() => ScoredSecond[])[] = [];
  const wanted = Math.min(labelledSeconds(concatenated(lessons)), ENOUGH_HELD_OUT_SECONDS);
  let seconds = 0;
  for (const [round, fold] of planFolds(lessons, FOLDS).folds.entries()) {
    if (seconds >= ENOUGH_HELD_OUT_SECONDS) break;
    const [fit, check] = [fold.fit.map(labelledPart), concatenated(fold.check.map(labelledPart))];
    if (lacksForTrees(fit) !== undefined) continue;
    progress(`trees are weighing their evidence on held-back part ${round + 1}`);
    const serves = check.flatMap(({ home }) => home.residents);
    const started = startBaseModels(fit, { trees: TRIAL_TREES, serves, startForest });
    const patterns = withPatterns ? fitPatterns(fit) : undefined;
    folds.push(() => {
      const models = new BaseModels(finishBaseModels(started), patterns);
      return check.flatMap((lesson) => scoreLesson(models, lesson, Math.ceil(wanted / SAMPLES)));
    });
    seconds += labelledSeconds(check);
  }
  return folds.map((score) => score());
}

export const episodeCount = (lessons: readonly Lesson[]): number =>
  lessons.flatMap(({ labels }) => labels.filter(({ track }) => track === 'activity')).length;

function chooseWeights(lessons: readonly Lesson[], context: TrainingContext): Weights {
  const withPatterns = labelledSeconds(lessons) <= PATTERNS_UP_TO_SECONDS;
  const samples = outOfFoldScores(lessons, withPatterns, context).flat();
  if (samples.length === 0) return PRIOR_WEIGHTS;
  const episodes = episodeCount(lessons);
  const plain = fitWeights(samples, FITTED, episodes);
  if (!withPatterns) return plain;
  const joint = fitWeights(samples, [...FITTED, 'patterns'], episodes);
  const [without, within] = [evaluateWeights(samples, plain), evaluateWeights(samples, joint)];
  const helps =
    joint.patterns > 0 &&
    within.accuracy >= without.accuracy + PATTERNS_MIN_GAIN.accuracy &&
    within.loss <= without.loss * (1 - PATTERNS_MIN_GAIN.lossShare);
  const [alone, together] = [without, within].map(({ accuracy }) => `${(100 * accuracy).toFixed(1)}%`);
  context.progress(`trees alone: ${alone}; with patterns: ${together}; keeping ${helps ? 'both' : 'trees alone'}`);
  return helps ? joint : plain;
}

export function lacksForTrees(lessons: readonly Lesson[]): string | undefined {
  if (classesOf(lessons).length === 0) return 'none of their activities lasts a second';
  const { inputs, signals } = inputSchemaOf(lessons);
  return inputs.length + signals.length > 0 ? undefined : 'no sensor was heard in them';
}

export function trainTrees(lessons: readonly Lesson[], context: TrainingContext): StoredActivityTrees {
  const { trial, startForest } = context;
  context.progress('trees are learning from every lesson');
  const started = startBaseModels(lessons, { trees: trial ? TRIAL_TREES : TREES, startForest });
  if (trial) return { experts: toStored(finishBaseModels(started)), weights: PRIOR_WEIGHTS, pairings: [] };
  const weights = chooseWeights(lessons, context);
  return {
    experts: toStored(finishBaseModels(started)),
    weights,
    pairings: learnPairings(lessons),
    ...(weights.patterns > 0 && { patterns: fitPatterns(lessons) }),
  };
}
