import type { ZodType } from 'zod';
import type { LabelRow, PostureVerdict, Verdict } from '../domain/label.js';
import type { Recording } from '../domain/recording.js';
import type { Window } from '../domain/window.js';
import type { StartForest } from './learning/trees/forest.js';

/** A window with what the earlier tracks said of it, each in the order of `window.residents`. */
export interface Scene {
  window: Window;
  /** Unknown while postures and falls are being learned. */
  postures: readonly PostureVerdict[];
  /** Unknown for every track but activity. */
  rooms: readonly Verdict[];
}

/** A recording as a method learns from it: the very scenes that it would be shown live. */
export interface Lesson extends Omit<Recording, 'events'> {
  /** Each call starts again, at the window that holds `start`. */
  scenes(): Iterable<Scene>;
}

export interface TrainingContext {
  /** Says what is being done, in a few words. */
  progress(step: string): void;
  /** Says what is missing or was cut short, and what the user can do about it. */
  warn(message: string): void;
  /** What the starter model learned for this track, for a method that builds on it. */
  starter?: Learned;
  /** The model is only for comparing methods by their live labels, so work such as calibration may be skipped. */
  trial?: boolean;
  /** Grows forests on another core. */
  startForest?: StartForest;
}

/** One track of a model file. */
export interface Learned {
  method: string;
  parameters: unknown;
}

/** A way to recognise one track. `Parameters` is plain JSON, and the same lessons always give the same. */
export interface Method<Parameters, Model> {
  name: string;
  /** The file format of `Parameters`, which every later release must still read. A model file is checked against it. */
  stored: ZodType<Parameters>;
  /** It has never won a comparison, so `train` spends no time on it unless it is pinned. */
  pinnedOnly?: boolean;
  /** What these lessons lack for this method, as a clause such as "they have no acceleration". */
  lacks(lessons: readonly Lesson[]): string | undefined;
  train(lessons: readonly Lesson[], context: TrainingContext): Parameters;
  /** Unpacks once what all residents share. */
  load(parameters: Parameters): Model;
}

/** Recognises one track for a whole home. It sees each second once, in order, and answers from the past alone. */
export interface HomeRecognizer<Prediction extends Verdict> {
  /** One prediction for each of `scene.window.residents`. */
  observe(scene: Scene): readonly Prediction[];
  /**
   * Only for a method that revises with hindsight: the rows of the final timeline that were settled since the last
   * call, in order of time for each resident, within bounded time and memory. `flush` settles all that is left.
   */
  settled?(flush: boolean): readonly LabelRow[];
}
