import type { StateTrack } from '../domain/label.js';
import type { Recording } from '../domain/recording.js';
import type { Learned, Lesson, Method, TrainingContext } from '../recognition/method.js';
import {
  LEARNED_TRACKS,
  type LearnedTrack,
  loadModel,
  METHODS,
  type Model,
  type TrackModels,
} from '../recognition/model.js';
import { InputError } from '../util/errors.js';
import { type Comparison, compareMethods } from './compare-methods.js';
import { lessonsOf } from './lessons.js';
import type { Pins } from './pins.js';
import { prepareRecordings } from './prepare.js';
import { shortfallsOf } from './shortfalls.js';

export interface TrainOptions extends Pick<TrainingContext, 'progress' | 'warn' | 'startForest'> {
  pins: Pins;
  /** What serves the tracks that have no labels. */
  starter: Model;
  /** Is told how the methods did, for each track that had a choice. */
  compared?(comparison: Comparison): void;
}

const hasRows = (recording: Recording, track: LearnedTrack): boolean =>
  recording.labels.some((row) => row.track === track);

/** A recording in which nobody fell still shows the fall detector what ordinary life looks like. */
const teaches = (recording: Recording, track: LearnedTrack): boolean =>
  hasRows(recording, track) || (track === 'fall' && recording.annotated.includes('fall'));

/** A recording that says only that nobody fell was made to say so, as an alert that was answered as false is. */
const isFalseAlarm = ({ annotated }: Recording, track: LearnedTrack): boolean =>
  track === 'fall' && annotated.length === 1 && annotated[0] === track;

function usableMethods<Track extends LearnedTrack>(
  track: Track,
  lessons: readonly Lesson[],
  { pins, warn }: TrainOptions,
): Method<unknown, TrackModels[Track]>[] {
  const wanted = METHODS[track].filter(({ name, pinnedOnly }) => (pins[track] ? name === pins[track] : !pinnedOnly));
  const lacking = wanted.map((method) => method.lacks(lessons));
  const usable = wanted.filter((_, index) => lacking[index] === undefined);
  if (usable.length === 0) {
    const unable = pins[track] ? `${pins[track]} cannot` : 'No method can';
    const cause = `${unable} learn ${track} from these recordings: ${lacking[0]}.`;
    if (pins[track]) throw new InputError(cause, 'Add such recordings, or choose another recogniser.');
    warn(cause);
  }
  return usable;
}

function chooseMethod<Track extends StateTrack>(
  track: Track,
  lessons: readonly Lesson[],
  options: TrainOptions,
  context: TrainingContext,
): Method<unknown, unknown> | undefined {
  const methods = usableMethods(track, lessons, options);
  if (methods.length === 0) return undefined;
  for (const message of shortfallsOf(track, lessons)) context.warn(message);
  if (methods.length === 1) return methods[0];
  const comparison = compareMethods(track, methods, lessons, context);
  options.compared?.(comparison);
  return methods.find(({ name }) => name === comparison.chosen);
}

function trainTrack(track: LearnedTrack, lessons: readonly Lesson[], options: TrainOptions): Learned | undefined {
  const context: TrainingContext = {
    progress: (step) => options.progress(`${track}: ${step}`),
    warn: (message) => options.warn(`${track}: ${message}`),
    starter: options.starter[track],
    startForest: options.startForest,
  };
  const method =
    track === 'fall' ? usableMethods(track, lessons, options)[0] : chooseMethod(track, lessons, options, context);
  if (!method) return undefined;
  context.progress(`training ${method.name}`);
  return { method: method.name, parameters: method.train(lessons, context) };
}

/** Learns each track that has labels. Later tracks learn from what the earlier ones say, as they will live. */
export function learnTracks(prepared: readonly Recording[], options: TrainOptions): Model {
  const model: Model = {};
  for (const track of LEARNED_TRACKS) {
    if (!prepared.some((recording) => hasRows(recording, track) || isFalseAlarm(recording, track))) continue;
    const { posture, room } = { ...options.starter, ...model };
    const upstream =
      track === 'room' ? loadModel({ posture }) : track === 'activity' ? loadModel({ posture, room }) : undefined;
    const teaching = prepared.filter((recording) => teaches(recording, track));
    options.progress(`${track}: learning from ${teaching.length} of ${prepared.length} recordings`);
    const learned = trainTrack(track, lessonsOf(teaching, upstream), options);
    if (learned) model[track] = learned;
  }
  return model;
}

/** Makes a model of the tracks that the recordings teach. The same recordings, in any order, give the same. */
export function train(recordings: readonly Recording[], options: TrainOptions): Model {
  const prepared = prepareRecordings(recordings, options.warn);
  const isTaught = (recording: Recording): boolean => LEARNED_TRACKS.some((track) => teaches(recording, track));
  for (const { name } of prepared.filter((one) => !isTaught(one))) {
    options.warn(`${name} has no posture, fall, room or activity labels, so it teaches nothing.`);
  }
  const model = learnTracks(prepared, options);
  if (Object.keys(model).length === 0) {
    throw new InputError(
      'There is nothing to learn from these recordings.',
      'Give each a labels.csv with posture, fall, room or activity rows, at times that have sensor events; ' +
        'docs/recordings.md has the format.',
    );
  }
  return model;
}
