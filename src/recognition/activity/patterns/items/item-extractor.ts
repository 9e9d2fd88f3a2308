import type { Environment } from '../../../../domain/event.js';
import type { Home } from '../../../../domain/home.js';
import { UNKNOWN } from '../../../../domain/label.js';
import type { Window } from '../../../../domain/window.js';
import type { Scene } from '../../../method.js';
import { Roommates } from '../../shared/roommates.js';
import { itemOf } from './item.js';
import { measure, type NumericFeatures } from './numeric-features.js';
import { RecentEvents } from './recent-events.js';

/** All that one second shows of one resident, before any model has a say. */
export interface Observation {
  items: readonly string[];
  features: readonly NumericFeatures[];
  /** An object was touched, a sensor switched or the room changed. */
  eventful: boolean;
}

/** An observation, and what it was made from. */
interface Extracted {
  observation: Observation;
  room: string;
  posture: string;
  company: number;
  /** The `handling` item, which holds from one touch to the next. */
  handling: string | undefined;
  environment: Environment | undefined;
  /** Motion or sound, which are new each second. */
  streaming: boolean;
}

/** The ambient items that reach one place. */
interface Ambient {
  on: string[];
  switched: string[];
}

const NONE: readonly never[] = [];
const SLOT_MINUTES = 120;
const MOST_AMBIENT_ITEMS = 64;
const HANDLING = {
  together: itemOf('handling', 'sharing things'),
  apart: itemOf('handling', 'not sharing things'),
};
const UNSEEN: Extracted = {
  observation: { items: NONE, features: NONE, eventful: false },
  room: UNKNOWN,
  posture: UNKNOWN,
  company: 0,
  handling: undefined,
  environment: undefined,
  streaming: false,
};

/** Turns scenes into observations. A resident's observation is the same object for as long as nothing changes. */
export class ItemExtractor {
  private readonly extracted: Extracted[];
  private readonly observations: Observation[];
  private readonly recentEvents: RecentEvents[];
  private readonly roommates = new Roommates();
  private readonly sensorRooms: ReadonlyMap<string, string | undefined>;
  /** By room. `undefined` has the sensors without a room, and `UNKNOWN` has them all. */
  private ambient = new Map<string | undefined, Ambient>();
  private switched = true;
  private slot = -1;
  private seconds = 0;

  /** Long lessons are measured only every `stride` seconds, which bounds their memory. */
  constructor(
    home: Home,
    private readonly stride = 1,
  ) {
    this.extracted = home.residents.map(() => UNSEEN);
    this.observations = home.residents.map(() => UNSEEN.observation);
    this.recentEvents = home.residents.map(() => new RecentEvents());
    this.sensorRooms = new Map(Object.entries(home.sensors).map(([sensor, { room }]) => [sensor, room]));
  }

  /** The list is overwritten by the next call. */
  observe(scene: Scene): readonly Observation[] {
    const { window } = scene;
    const slot = Math.floor(window.minuteOfDay / SLOT_MINUTES);
    const switched = window.sensorEvents.length > 0;
    const homeChanged = switched || this.switched || slot !== this.slot;
    if (homeChanged) this.sortAmbient(window);
    this.switched = switched;
    this.slot = slot;
    this.roommates.update(scene.rooms);
    for (let index = 0; index < this.extracted.length; index++) {
      if (homeChanged || !this.hasSameItems(scene, index)) this.extracted[index] = this.extract(scene, index);
      else if (this.seconds % this.stride === 0) this.measureAgain(window, index);
      this.observations[index] = this.extracted[index]!.observation;
    }
    this.seconds++;
    return this.observations;
  }

  private hasSameItems({ window, rooms, postures }: Scene, index: number): boolean {
    const before = this.extracted[index]!;
    const { objects } = window.residents[index]!;
    if (before.observation.eventful || objects.length > 0 || this.seconds >= this.recentEvents[index]!.expires)
      return false;
    if (rooms[index]!.label !== before.room || postures[index]!.label !== before.posture) return false;
    return this.roommates.around(index).length === before.company;
  }

  private measureAgain({ residents, roomAudio }: Window, index: number): void {
    const extracted = this.extracted[index]!;
    const { motion, environment, audio = roomAudio.get(extracted.room) } = residents[index]!;
    const streaming = motion.length > 0 || audio !== undefined;
    if (!streaming && !extracted.streaming && environment === extracted.environment) return;
    const { items } = extracted.observation;
    extracted.observation = { items, features: measure(motion, environment, audio), eventful: false };
    extracted.environment = environment;
    extracted.streaming = streaming;
  }

  private extract({ window, rooms, postures }: Scene, index: number): Extracted {
    const before = this.extracted[index]!;
    const { objects, motion, environment, audio: ownAudio } = window.residents[index]!;
    const room = rooms[index]!.label;
    const posture = postures[index]!.label;
    const company = this.roommates.around(index).length;
    const near = this.ambient.get(room);
    const anywhere = room === UNKNOWN ? undefined : this.ambient.get(undefined);
    const items = [...(anywhere?.switched ?? NONE), ...(near?.switched ?? NONE)];
    for (const object of objects) items.push(itemOf('object', object));
    const eventful = items.length > 0 || room !== before.room;
    const recent = this.recentEvents[index]!;
    items.push(...recent.observe(items, this.seconds), ...recent.items);
    items.push(
      ...(anywhere?.on ?? NONE),
      ...(near?.on ?? NONE),
      itemOf('hour', String((this.slot * SLOT_MINUTES) / 60)),
    );

    if (room !== UNKNOWN) items.push(itemOf('room', room));
    if (company > 0) items.push(itemOf('company', company > 1 ? 'in company' : 'alone'));
    const handling = objects.length > 0 ? this.handlingOf(window, index) : before.handling;
    if (handling) items.push(handling);
    if (posture !== UNKNOWN) items.push(itemOf('posture', posture));
    const audio = ownAudio ?? window.roomAudio.get(room);
    const due = this.seconds % this.stride === 0;
    const features = due ? measure(motion, environment, audio) : before.observation.features;
    const streaming = !due || motion.length > 0 || audio !== undefined;
    // Lessons keep their observations, and a copy has no spare capacity.
    const observation = { items: items.slice(), features, eventful };
    return { observation, room, posture, company, handling, environment, streaming };
  }

  private handlingOf({ residents }: Window, index: number): string {
    const { objects } = residents[index]!;
    const shares = (mate: number): boolean =>
      mate !== index && residents[mate]!.objects.some((object) => objects.includes(object));
    return this.roommates.around(index).some(shares) ? HANDLING.together : HANDLING.apart;
  }

  /** A sensor that has a room says nothing about a resident who is known to be in another. */
  private sortAmbient({ sensorsOn, sensorEvents }: Window): void {
    this.ambient = new Map();
    const file = (sensor: string, list: keyof Ambient, item: string): void => {
      for (const place of [this.sensorRooms.get(sensor), UNKNOWN]) {
        const ambient = this.ambient.get(place) ?? { on: [], switched: [] };
        this.ambient.set(place, ambient);
        if (ambient[list].length < MOST_AMBIENT_ITEMS && !ambient[list].includes(item)) ambient[list].push(item);
      }
    };
    for (const sensor of sensorsOn) file(sensor, 'on', itemOf('sensor', sensor));
    for (const { sensor, on } of sensorEvents) {
      file(sensor, 'switched', itemOf('switch', `${sensor} goes ${on ? 'on' : 'off'}`));
    }
  }
}
