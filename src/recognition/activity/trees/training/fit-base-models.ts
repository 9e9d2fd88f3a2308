import { rounded } from '../../../learning/probabilities.js';
import { growAtOnce, type StartForest } from '../../../learning/trees/forest.js';
import type { PackedTrees } from '../../../learning/trees/packed.js';
import type { Lesson } from '../../../method.js';
import { classesOf, type LabelSequence, labelSequencesOf, regularResidents } from '../../shared/episodes.js';
import { inputSchemaOf, isPersonal } from '../features/inputs.js';
import { featuresOf, type Horizon } from '../features/layout.js';
import { EmissionCounts } from '../hsmm/emissions.js';
import { fitHsmm } from '../hsmm/parameters.js';
import type { BaseParameters, ResidentParameters } from '../parameters.js';
import { fitHourRatios, isHourInformative, timedEpisodesOf } from '../stacking/hour-prior.js';
import { fitPartnerRatios } from '../stacking/partner-prior.js';
import { fitRepeatRatios } from '../stacking/repeat-prior.js';
import { collectTrainingData } from './collector.js';
import { concatenated, isIsolated } from './concatenate.js';
import { forestOptions } from './sample.js';

const MAX_OWN_MODELS = 6;

/** How much the others' examples count in a resident's own model. With ambient sensors alone they would mislead. */
const OTHERS_WEIGHT = 0.3;

/** Examples for one forest, and for the forests of one horizon in all residents' models. */
const MAX_EXAMPLES = 20_000;
const MAX_EXAMPLES_IN_ALL = 50_000;

/** The regular residents who are in several lessons, or in one with others. A visitor's one lesson does not count. */
function residentsWithOwnModels(households: readonly LabelSequence[][]): string[] {
  const labelled = households.flat().filter(({ episodes }) => episodes.length > 0);
  const recurs = (name: string): boolean =>
    labelled.filter(({ resident }) => resident === name).length > 1 ||
    households.some((household) => household.length > 1 && household.some(({ resident }) => resident === name));
  return regularResidents(labelled.flatMap(({ resident, episodes }) => episodes.map(() => ({ resident }))))
    .filter(recurs)
    .slice(0, MAX_OWN_MODELS);
}

function roundedTables<Tables extends Record<keyof Tables, number[]>>(tables: Tables): Tables {
  for (const table of Object.values<number[]>(tables))
    for (const [at, value] of table.entries()) table[at] = rounded(value);
  return tables;
}

export interface FitOptions {
  trees: number;
  /** The only residents who will be recognised, when that is known. */
  serves?: readonly string[];
  startForest: StartForest | undefined;
}

/** A resident's model whose forests may still be growing. */
type Unfinished = Omit<ResidentParameters, 'forests'> & { forests: Record<Horizon, () => PackedTrees> };

export interface StartedBaseModels extends Omit<BaseParameters, 'residents' | 'shared'> {
  residents: [string, Unfinished][];
  /** Absent if all who will be recognised have their own. */
  shared: Unfinished | undefined;
}

/** Fits the forests, the semi-Markov model and the priors of each regular resident, and of everyone together. */
export function startBaseModels(given: readonly Lesson[], options: FitOptions): StartedBaseModels {
  const { trees, serves, startForest = growAtOnce } = options;
  const classes = classesOf(given);
  const schema = inputSchemaOf(given);
  const sequencesOf = new Map(given.map((lesson) => [lesson, labelSequencesOf(lesson, classes)]));
  const regulars = residentsWithOwnModels([...sequencesOf.values()]);
  const lessons = concatenated(given).map((lesson) => ({
    lesson,
    sequences: sequencesOf.get(lesson) ?? labelSequencesOf(lesson, classes),
  }));
  const households = lessons.map(({ sequences }) => sequences);
  const timed = [...sequencesOf].flatMap(([lesson, sequences]) =>
    sequences.flatMap((sequence) => timedEpisodesOf(lesson, sequence)),
  );
  // Isolated lessons are mostly acted out one after another, at an hour that means nothing.
  const usesClock = given.filter(isIsolated).length <= given.length / 2 && isHourInformative(timed, classes.length);
  const { sample, counts, classStats } = collectTrainingData(lessons, schema, classes.length);
  const examples = Math.min(MAX_EXAMPLES, MAX_EXAMPLES_IN_ALL / (regulars.length + 1));

  function start(weightOf: (resident: string) => number): Unfinished {
    const startFor = (horizon: Horizon): (() => PackedTrees) => {
      const table = sample.examples(featuresOf(schema, horizon, usesClock), weightOf, examples);
      return startForest(table, forestOptions(table, trees));
    };
    const pooled = new EmissionCounts(classes.length, schema.inputs.length);
    for (const [resident, own] of counts) pooled.addAll(own, weightOf(resident));
    const hsmm = roundedTables(fitHsmm(households.flat(), classes.length, weightOf));
    return {
      forests: { recent: startFor('recent'), lasting: startFor('lasting') },
      hsmm,
      rates: roundedTables(pooled.rates()),
      hourRatios: usesClock ? fitHourRatios(timed, classes.length, weightOf).map(rounded) : [],
      partnerRatios: fitPartnerRatios(households, hsmm.timeShares, weightOf).map(rounded),
      repeatRatios: fitRepeatRatios(households.flat(), hsmm, weightOf).map(rounded),
    };
  }

  const others = isPersonal(schema) ? OTHERS_WEIGHT : 0;
  const residents = regulars
    .filter((resident) => serves?.includes(resident) ?? true)
    .map((resident): [string, Unfinished] => [resident, start((one) => (one === resident ? 1 : others))]);
  const isAllServed = residents.length > 0 && serves?.every((resident) => regulars.includes(resident));
  return { classes, schema, classStats, residents, shared: isAllServed ? undefined : start(() => 1) };
}

/** Waits for the forests. */
export function finishBaseModels(started: StartedBaseModels): BaseParameters {
  const finish = (model: Unfinished): ResidentParameters => ({
    ...model,
    forests: { recent: model.forests.recent(), lasting: model.forests.lasting() },
  });
  const residents = started.residents.map(([name, model]): [string, ResidentParameters] => [name, finish(model)]);
  return { ...started, residents, shared: started.shared ? finish(started.shared) : residents[0]![1] };
}
