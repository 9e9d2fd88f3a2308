import { AWAY } from '../../../domain/label.js';
import type { Method } from '../../method.js';
import type { RoomModel } from '../model.js';
import { tags } from '../tags.js';
import { NO_BODY } from './body.js';
import type { ChmmParameters } from './parameters.js';
import { ChmmRecognizer } from './recognizer.js';
import { motionSensorsOf } from './state-space.js';
import { storedChmm } from './stored.js';
import { type RoomSequence, trainingDataOf } from './training/data.js';
import { fitEmissions } from './training/fit-emissions.js';
import { fitTransitions } from './training/fit-transitions.js';

/** Labelled seconds to learn from, shared among the lessons. The model is small, and more would only cost time. */
const MAX_SECONDS = 200_000;

/** However faithfully devices were worn, a resident without one can still be found. */
const MIN_UNWORN = 0.001;

function unwornShare(sequences: readonly RoomSequence[]): number {
  const atHome = sequences.flatMap(({ rooms, observed }) =>
    observed.filter((_, second) => (rooms[second] ?? AWAY) !== AWAY),
  );
  return Math.max(MIN_UNWORN, atHome.filter((body) => body === NO_BODY).length / Math.max(1, atHome.length));
}

/** The coupled HMM of Roy, Misra and Cook (2016): rooms from anonymous motion sensors and residents' own movement. */
export const chmm: Method<ChmmParameters, RoomModel> = {
  name: 'chmm',
  stored: storedChmm,
  lacks: (lessons) =>
    lessons.some(({ home }) => motionSensorsOf(home).length > 0)
      ? undefined
      : 'they have no motion sensors with a room',
  train(lessons) {
    const data = lessons.map((lesson) => trainingDataOf(lesson, MAX_SECONDS / lessons.length));
    const sequences = data.flatMap((lesson) => lesson.sequences);
    const transitions = fitTransitions(sequences);
    return {
      ...transitions,
      ...fitEmissions(data),
      unworn: unwornShare(sequences),
      knowsAway: sequences.some(({ rooms }) => rooms.includes(AWAY)),
    };
  },
  load: (parameters) => ({
    createRecognizer: (home, isLiveOnly) =>
      motionSensorsOf(home).length > 0
        ? new ChmmRecognizer(home, parameters, isLiveOnly)
        : tags.load(null).createRecognizer(home),
  }),
};
