import type { LabelRow } from '../domain/label.js';
import { WINDOW_MS } from '../domain/window.js';
import { ResidentRows } from '../pipeline/label-rows.js';
import type { LiveRecognition } from '../pipeline/live-recognition.js';
import { Episodes } from '../store/episodes.js';
import { History } from '../store/history.js';
import type { Storage } from '../store/storage.js';
import type { Basics } from './basics.js';

export function recordHistory(basics: Basics, recognition: LiveRecognition, { database }: Storage): History {
  const { live, clock, log } = basics;
  // One for each resident, so that another's coming or going cuts none of their episodes.
  const joiners = new Map<string, ResidentRows>();
  const done: LabelRow[] = [];
  let expected: number | undefined;
  const running = (): LabelRow[] => [...joiners.values()].flatMap((joiner) => joiner.running());
  const history = new History({ episodes: new Episodes(database), running, clock, log });
  recognition.labels.listen((labels) => {
    if (labels.start !== expected) {
      history.addLive(running());
      joiners.clear();
      history.restart();
    }
    expected = labels.start + WINDOW_MS;
    for (const own of labels.residents) {
      if (!joiners.has(own.resident)) {
        joiners.set(own.resident, new ResidentRows(own.resident, done, true));
        history.addUnwatched(own.resident, labels.start);
      }
      joiners.get(own.resident)!.add(own, labels.start);
    }
    history.addLive(done.splice(0));
  });
  recognition.settled.listen((rows) => history.addSettled(rows));
  live.onChange(({ residents }) => {
    for (const [resident, joiner] of joiners) {
      if (Object.hasOwn(residents, resident)) continue;
      joiners.delete(resident);
      history.addLive(joiner.running());
      history.flush();
    }
  });
  return history;
}
