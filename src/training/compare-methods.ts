import { type ActivityVerdict, type StateTrack, UNKNOWN, type Verdict } from '../domain/label.js';
import { labelledPart, type Part, planFolds } from '../recognition/learning/cross-validation/folds.js';
import { secondsOf } from '../recognition/learning/cross-validation/stretches.js';
import { truthByWindow } from '../recognition/learning/truth.js';
import type { Lesson, Method, Scene, TrainingContext } from '../recognition/method.js';
import type { TrackModels } from '../recognition/model.js';
import { Random } from '../util/random.js';
import { agreement, share } from './scores/states.js';

const FOLDS = 4;

/** Labelled seconds to learn from in one round, and half as many to check. Twice this ends the comparison. */
const ROUND_SECONDS: Record<StateTrack, number> = { posture: 8000, room: 100_000, activity: 500_000 };

/** Neighbouring seconds are right or wrong together, so methods are compared over blocks this long. */
const BLOCK_SECONDS: Record<StateTrack, number> = { posture: 20, room: 120, activity: 300 };

/** A method is dropped once it trails a less preferred one by this many standard errors. */
const DROP_ERRORS = 3;

/** A preferred method gives way only to one that leads it by this many standard errors, and by this much. */
const CLEAR_ERRORS = 1;
const CLEAR_LEAD = 0.01;

export interface Comparison {
  track: StateTrack;
  /** In order of preference. `seconds` is less for a method that was dropped early. */
  results: { method: string; accuracy: number; seconds: number }[];
  chosen: string;
}

interface Block {
  right: number;
  seconds: number;
}

interface Candidate<Model> {
  method: Method<unknown, Model>;
  blocks: Block[];
}

type Predictor = (scene: Scene) => readonly (Verdict | ActivityVerdict)[];

function homePredictor(model: TrackModels['room' | 'activity'], { home }: Lesson): Predictor {
  const recognizer = model.createRecognizer(home);
  return (scene) => recognizer.observe(scene);
}

const PREDICTORS: { [Track in StateTrack]: (model: TrackModels[Track], lesson: Lesson) => Predictor } = {
  posture(model, { home }) {
    const recognizers = home.residents.map((resident) => model.createRecognizer(resident));
    return ({ window }) =>
      window.residents.map((second, index) => recognizers[index]!.observe(second, window.start).posture);
  },
  room: homePredictor,
  activity: homePredictor,
};

function blocksOf<Track extends StateTrack>(track: Track, model: TrackModels[Track], lesson: Lesson): Block[] {
  const predict = PREDICTORS[track](model, lesson);
  const truths = lesson.home.residents.map((resident) => truthByWindow(lesson, resident, track));
  const blocks: Block[] = [];
  let second = 0;
  for (const scene of lesson.scenes()) {
    if (second % BLOCK_SECONDS[track] === 0) blocks.push({ right: 0, seconds: 0 });
    const block = blocks.at(-1)!;
    for (const [resident, verdict] of predict(scene).entries()) {
      const truth = truths[resident]![second];
      if (!truth?.length) continue;
      block.seconds++;
      if (verdict.label === UNKNOWN) continue;
      block.right += agreement(truth, [verdict.label, ...('concurrent' in verdict ? verdict.concurrent : [])]);
    }
    second++;
  }
  return blocks.filter(({ seconds }) => seconds > 0);
}

const total = (blocks: readonly Block[], of: keyof Block): number => blocks.reduce((sum, block) => sum + block[of], 0);
const accuracyOf = ({ blocks }: Candidate<unknown>): number => share(total(blocks, 'right'), total(blocks, 'seconds'));

/** Whether `a` is ahead of `b`, block for block, by a clear lead and by this many standard errors. */
function leads(a: Candidate<unknown>, b: Candidate<unknown>, errors: number): boolean {
  const lead = accuracyOf(a) - accuracyOf(b);
  const squares = a.blocks.reduce(
    (sum, { right, seconds }, index) => sum + (right - b.blocks[index]!.right - lead * seconds) ** 2,
    0,
  );
  return lead > Math.max(CLEAR_LEAD, errors * share(Math.sqrt(squares), total(a.blocks, 'seconds')));
}

/** An even draw of about `seconds` of labels, and any more that it takes to keep every label in. */
function drawLessons(parts: readonly Part<Lesson>[], seconds: number, track: StateTrack, random: Random): Lesson[] {
  const lessons = parts.map(labelledPart);
  const drawn = new Set<Lesson>();
  const seen = new Set<string>();
  let taken = 0;
  for (const lesson of random.shuffled(lessons)) {
    const rows = lesson.labels.filter((row) => row.track === track);
    const hasNewLabels = secondsOf(rows.filter(({ label }) => !seen.has(label))) > secondsOf(rows) / 4;
    if (rows.length === 0 || (taken >= seconds && !hasNewLabels)) continue;
    drawn.add(lesson);
    taken += secondsOf(rows);
    for (const { label } of rows) seen.add(label);
  }
  return lessons.filter((lesson) => drawn.has(lesson));
}

/**
 * Compares the methods on held-out parts of the lessons, a fold at a time. Those that are clearly behind drop out, so
 * the time goes to close calls. Its budget is in seconds of data, not of the clock, so the choice always repeats.
 */
export function compareMethods<Track extends StateTrack>(
  track: Track,
  methods: readonly Method<unknown, TrackModels[Track]>[],
  lessons: readonly Lesson[],
  context: TrainingContext,
): Comparison {
  const candidates = methods.map((method): Candidate<TrackModels[Track]> => ({ method, blocks: [] }));
  const random = new Random(1);
  const trial: TrainingContext = { ...context, progress: () => {}, warn: () => {}, trial: true };
  let remaining = candidates;
  let spent = 0;
  for (const [round, fold] of planFolds(lessons, FOLDS).folds.entries()) {
    if (remaining.length === 1 || spent >= 2 * ROUND_SECONDS[track]) break;
    const fit = drawLessons(fold.fit, ROUND_SECONDS[track], track, random);
    const check = drawLessons(fold.check, ROUND_SECONDS[track] / 2, track, random);
    if (fit.length === 0 || remaining.some(({ method }) => method.lacks(fit) !== undefined)) continue;
    for (const candidate of remaining) {
      context.progress(`trying ${candidate.method.name} on held-out part ${round + 1}`);
      const model = candidate.method.load(candidate.method.train(fit, trial));
      candidate.blocks = [...candidate.blocks, ...check.flatMap((lesson) => blocksOf(track, model, lesson))];
    }
    spent += secondsOf(fit.flatMap(({ labels }) => labels.filter((row) => row.track === track)));
    // One that clearly trails a preferred method has too far to go, since it must end up clearly ahead.
    remaining = remaining.filter(
      (one, place, all) => !all.some((other, rank) => leads(other, one, rank < place ? CLEAR_ERRORS : DROP_ERRORS)),
    );
  }
  const chosen = remaining.find((one) => !remaining.some((other) => leads(other, one, CLEAR_ERRORS)))!;
  return {
    track,
    results: candidates.map((candidate) => ({
      method: candidate.method.name,
      accuracy: accuracyOf(candidate),
      seconds: total(candidate.blocks, 'seconds'),
    })),
    chosen: chosen.method.name,
  };
}
