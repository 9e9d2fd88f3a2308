import { NO_VERDICT, type Verdict } from '../domain/label.js';
import type { Recording } from '../domain/recording.js';
import { type ResidentWindow, WINDOW_MS } from '../domain/window.js';
import { Pipeline } from '../pipeline/pipeline.js';
import { recordedWindows } from '../pipeline/recorded-windows.js';
import type { Lesson, Scene } from '../recognition/method.js';
import type { LoadedModel } from '../recognition/model.js';
import { LocalTime } from '../util/local-time.js';

/** Scenes are kept between passes up to about this much memory. The rest are made again for each pass. */
const CACHE_BYTES = 250e6;
const SCENE_BYTES = 500;
const MOTION_BYTES = 1500;

/** The tracks that come before the one being learned. */
export type Upstream = Pick<LoadedModel, 'posture' | 'room'>;

/** A scene, and how many seconds it lasts. Most of a day is long runs in which nothing happens. */
interface Run {
  scene: Scene;
  seconds: number;
}

function* scenesOf(recording: Recording, upstream: Upstream | undefined): Generator<Scene> {
  const unknown = recording.home.residents.map(() => NO_VERDICT);
  const pipeline =
    upstream &&
    new Pipeline({ posture: upstream.posture, room: upstream.room }, recording.home, undefined, { isLiveOnly: true });
  for (const window of recordedWindows(recording)) {
    const labels = pipeline?.step(window).residents;
    yield {
      window,
      postures: labels?.map(({ posture }) => posture) ?? unknown,
      rooms: labels?.map(({ room }) => room) ?? unknown,
    };
  }
}

const isSilent = ({ motion, lateMotion, objects, audio }: ResidentWindow): boolean =>
  motion.length + lateMotion.length + objects.length === 0 && !audio;

const isQuiet = ({ window }: Scene): boolean =>
  window.sensorEvents.length + window.roomAudio.size === 0 && window.residents.every(isSilent);

const sameVerdicts = (a: readonly Verdict[], b: readonly Verdict[]): boolean =>
  a.every(({ label, confidence }, index) => label === b[index]!.label && confidence === b[index]!.confidence);

function repeats(scene: Scene, before: Scene): boolean {
  const holds = ({ room, environment }: ResidentWindow, index: number): boolean =>
    room === before.window.residents[index]!.room && environment === before.window.residents[index]!.environment;
  return (
    isQuiet(scene) &&
    isQuiet(before) &&
    scene.window.residents.every(holds) &&
    sameVerdicts(scene.postures, before.postures) &&
    sameVerdicts(scene.rooms, before.rooms)
  );
}

function* replay(runs: readonly Run[], localTime: LocalTime): Generator<Scene> {
  for (const { scene, seconds } of runs) {
    yield scene;
    const { postures, rooms } = scene;
    const { residents, sensorsOn, sensorEvents, roomAudio } = scene.window;
    for (let second = 1; second < seconds; second++) {
      const start = scene.window.start + second * WINDOW_MS;
      const minuteOfDay = localTime.minuteOfDay(start);
      yield { window: { start, minuteOfDay, residents, sensorsOn, sensorEvents, roomAudio }, postures, rooms };
    }
  }
}

/** Turns recordings into lessons. Without `upstream`, the postures and rooms in their scenes are unknown. */
export function lessonsOf(recordings: readonly Recording[], upstream?: Upstream): Lesson[] {
  let freeBytes = CACHE_BYTES;
  return recordings.map((recording) => {
    const { name, home, start, end, annotated, labels } = recording;
    const localTime = new LocalTime(home.timezone);
    let cached: Run[] | undefined;
    let fits = true;
    function* streamAndKeep(): Generator<Scene> {
      const kept: Run[] = [];
      let bytes = 0;
      for (const scene of scenesOf(recording, upstream)) {
        const last = kept.at(-1);
        if (last && repeats(scene, last.scene)) last.seconds++;
        else if (fits) {
          for (const { motion } of scene.window.residents) bytes += SCENE_BYTES + motion.length * MOTION_BYTES;
          fits = bytes <= freeBytes;
          if (fits) kept.push({ scene, seconds: 1 });
          else kept.length = 0;
        }
        yield scene;
      }
      if (!fits || cached) return;
      cached = kept;
      freeBytes -= bytes;
    }
    return {
      name,
      home,
      start,
      end,
      annotated,
      labels,
      scenes: () => (cached ? replay(cached, localTime) : streamAndKeep()),
    };
  });
}
