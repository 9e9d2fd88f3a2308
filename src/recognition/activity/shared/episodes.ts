import { WINDOW_MS } from '../../../domain/window.js';
import { type TruthRun, truthRuns } from '../../learning/truth.js';
import type { Lesson } from '../../method.js';

export const UNLABELLED = -1;

/** Activities that overlap for less than this in all have imprecise boundaries, and the later one is the label. */
const CONCURRENT_SECONDS = 45;
const CONCURRENT_RUN_SECONDS = 15;

/** A resident needs this many episodes for a model of their own. */
const OWN_MODEL_EPISODES = 20;

/** A run of one class, in seconds from the start of its lesson. `end` is exclusive. */
export interface Episode {
  classIndex: number;
  start: number;
  end: number;
}

/** One resident's labels in one lesson. */
export interface LabelSequence {
  resident: string;
  /** For each second, its class or `UNLABELLED`. */
  truth: Int16Array;
  episodes: Episode[];
}

const keyOf = (labels: readonly string[]): string => JSON.stringify(labels.toSorted());

/** The runs of seconds that have the same labels. Each run's labels are in the order in which they began. */
function runsOf(lesson: Lesson, resident: string): TruthRun[] {
  const labels = lesson.labels.toSorted((a, b) => a.start - b.start);
  const runs: TruthRun[] = [];
  for (const run of truthRuns({ ...lesson, labels }, resident, 'activity')) {
    const last = runs.at(-1);
    if (last?.labels.join('\n') === run.labels.join('\n')) last.end = run.end;
    else runs.push(run);
  }
  return runs;
}

const allRunsOf = (lessons: readonly Lesson[]): TruthRun[] =>
  lessons.flatMap((lesson) => lesson.home.residents.flatMap((resident) => runsOf(lesson, resident)));

/** The label powerset: a class for each activity, and for each set of them that was taught as going on at once. */
export function classesOf(lessons: readonly Lesson[]): string[][] {
  const runs = allRunsOf(lessons);
  const seconds = new Map<string, number>();
  for (const { labels, start, end } of runs) {
    if (labels.length < 2 || end - start < CONCURRENT_RUN_SECONDS) continue;
    seconds.set(keyOf(labels), (seconds.get(keyOf(labels)) ?? 0) + end - start);
  }
  const classes = new Map<string, string[]>();
  for (const { labels } of runs.filter((run) => run.labels.length > 0)) {
    const members = (seconds.get(keyOf(labels)) ?? 0) >= CONCURRENT_SECONDS ? labels.toSorted() : labels.slice(-1);
    classes.set(keyOf(members), members);
  }
  return [...classes.keys()].sort().map((key) => classes.get(key)!);
}

/** The activities that are shown on their own for at least a second, in alphabetical order. */
export const singleActivitiesOf = (lessons: readonly Lesson[]): string[] =>
  [...new Set(allRunsOf(lessons).flatMap(({ labels }) => (labels.length === 1 ? labels : [])))].sort();

function sequencesOf(lesson: Lesson, classOf: (labels: readonly string[]) => number | undefined): LabelSequence[] {
  return lesson.home.residents.map((resident) => {
    const runs = runsOf(lesson, resident);
    const truth = new Int16Array(runs.at(-1)?.end ?? 0).fill(UNLABELLED);
    const episodes: Episode[] = [];
    for (const { labels, start, end } of runs) {
      const classIndex = classOf(labels);
      if (classIndex === undefined) continue;
      truth.fill(classIndex, start, end);
      const last = episodes.at(-1);
      if (last?.classIndex === classIndex && last.end === start) last.end = end;
      else episodes.push({ classIndex, start, end });
    }
    return { resident, truth, episodes };
  });
}

/** Each resident's labels, as indexes into `classesOf`. A label that is not among the classes counts as unlabelled. */
export function labelSequencesOf(lesson: Lesson, classes: readonly (readonly string[])[]): LabelSequence[] {
  const indexes = new Map(classes.map((labels, classIndex) => [keyOf(labels), classIndex]));
  return sequencesOf(lesson, (labels) => indexes.get(keyOf(labels)) ?? indexes.get(keyOf(labels.slice(-1))));
}

/** The same for a method that learns one activity at a time: a second that has several counts as unlabelled. */
export function singleLabelSequencesOf(lesson: Lesson, activities: readonly string[]): LabelSequence[] {
  const indexes = new Map(activities.map((activity, classIndex) => [activity, classIndex]));
  return sequencesOf(lesson, (labels) => (labels.length === 1 ? indexes.get(labels[0]!) : undefined));
}

export const labelledSeconds = (lessons: readonly Lesson[]): number =>
  lessons
    .flatMap(({ labels }) => labels)
    .reduce((sum, { track, start, end }) => sum + (track === 'activity' ? (end - start) / WINDOW_MS : 0), 0);

/** Those who have enough episodes for a model of their own, most episodes first. A lone resident needs none. */
export function regularResidents(episodes: readonly { resident: string }[]): string[] {
  const counts = new Map<string, number>();
  for (const { resident } of episodes) counts.set(resident, (counts.get(resident) ?? 0) + 1);
  if (counts.size < 2) return [];
  return [...counts.keys()]
    .filter((resident) => counts.get(resident)! >= OWN_MODEL_EPISODES)
    .sort((a, b) => counts.get(b)! - counts.get(a)!);
}
