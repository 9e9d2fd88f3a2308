import type { StateTrack } from '../domain/label.js';
import { truthRuns } from '../recognition/learning/truth.js';
import type { Lesson } from '../recognition/method.js';

/** Fewer labelled seconds than this teach a label badly. */
const ENOUGH_SECONDS: Record<StateTrack, number> = { posture: 20, room: 10, activity: 30 };

const MOST_NAMED = 8;

/** For each resident and second. */
function secondsWithMotion(lesson: Lesson): boolean[][] {
  const heard = lesson.home.residents.map((): boolean[] => []);
  for (const { window } of lesson.scenes())
    for (const [index, { motion }] of window.residents.entries()) heard[index]!.push(motion.length > 0);
  return heard;
}

/** For each label, its seconds, and those of them in which the sensors that teach it were heard. */
function countExamples(track: StateTrack, lessons: readonly Lesson[]): Map<string, { all: number; heard: number }> {
  const counts = new Map<string, { all: number; heard: number }>();
  for (const lesson of lessons) {
    // Silence is evidence of a room or an activity, but says nothing of a posture.
    const heard = track === 'posture' ? secondsWithMotion(lesson) : undefined;
    for (const [index, resident] of lesson.home.residents.entries()) {
      for (const { labels, start, end } of truthRuns(lesson, resident, track)) {
        for (const label of labels) {
          const count = counts.get(label) ?? { all: 0, heard: 0 };
          counts.set(label, count);
          count.all += end - start;
          count.heard += heard ? heard[index]!.slice(start, end).filter(Boolean).length : end - start;
        }
      }
    }
  }
  return counts;
}

function listed(items: readonly string[]): string {
  const more = items.length - MOST_NAMED;
  return `${items.slice(0, MOST_NAMED).join(', ')}${more > 0 ? ` and ${more} more` : ''}`;
}

/** What the labels of a track lack, each with what to do about it. */
export function shortfallsOf(track: StateTrack, lessons: readonly Lesson[]): string[] {
  const counts = [...countExamples(track, lessons)].sort(([a], [b]) => (a < b ? -1 : 1));
  const enough = ENOUGH_SECONDS[track];
  const unheard = counts.filter(([, { all, heard }]) => heard < all / 2);
  const scarce = counts.filter((entry) => entry[1].heard < enough && !unheard.includes(entry));
  const messages: string[] = [];
  if (unheard.length > 0) {
    const names = listed(unheard.map(([label, { all, heard }]) => `"${label}" (${heard} of ${all} s)`));
    messages.push(`no acceleration for most of ${names}. Check that the sensor was worn, and the labels' times.`);
  }
  if (scarce.length > 0) {
    const names = listed(scarce.map(([label, { heard }]) => `"${label}" (${heard} s)`));
    messages.push(`too few examples of ${names}. Record at least ${enough} s of each.`);
  }
  if (counts.length === 1 && track !== 'room') {
    messages.push(`"${counts[0]![0]}" is the only label, so there is nothing to tell it from. Record another.`);
  }
  return messages;
}
