import { HAZARD_KINDS, type SensorPlan } from '../home.js';
import { AWAY } from '../label.js';
import {
  COLD_HOME,
  canShowLife,
  DOOR_AT_NIGHT,
  FALL,
  HAZARD,
  HELP_BUTTON,
  hasConditions,
  MONITORING_LOST,
  NO_ACTIVITY_RULE,
  NOT_WORN,
  roomKind,
} from './rules.js';
import { coversPosture, type Rule } from './settings.js';

type Room = { id: string; kind?: string };

/** What can be sensed of one resident, as things stand. */
export interface Sensing {
  /** They have an accelerometer, whether or not it works now. */
  hasWearable: boolean;
  /** One is on the body, and is heard. */
  movement: boolean;
  /** One is fit for the fall detector. */
  falls: boolean;
  /** The postures that can be told. `lie` is not among them in a pocket, or while up is not known. */
  postures: readonly string[];
  /** The activities that the model knows. */
  activities: readonly string[];
  /** The rooms that they can be placed in, and `away` if that can be known. `any`: tags that name their own rooms. */
  rooms: readonly Room[] | 'any';
  /** They wear a device with a help button. */
  button: boolean;
  /** The fixed sensors that work, without those that belong to another resident. */
  sensors: readonly SensorPlan[];
  /** Some device gives the temperature of the air. */
  temperature: boolean;
}

const hasKind = ({ sensors }: Sensing, ...kinds: string[]): boolean => sensors.some(({ kind }) => kinds.includes(kind));

/** What each rule with a trigger of its own needs. The others of that sort can always fire. */
const NEEDS = new Map<string, (sensing: Sensing) => boolean>([
  [FALL, (sensing) => sensing.falls || hasKind(sensing, 'fall')],
  [HELP_BUTTON, (sensing) => sensing.button || hasKind(sensing, 'help')],
  [HAZARD, (sensing) => hasKind(sensing, ...HAZARD_KINDS)],
  [DOOR_AT_NIGHT, (sensing) => hasKind(sensing, 'exit')],
  [COLD_HOME, (sensing) => sensing.temperature || hasKind(sensing, 'temperature')],
  [NO_ACTIVITY_RULE, ({ sensors }) => canShowLife(sensors)],
  [NOT_WORN, ({ hasWearable }) => hasWearable],
  [MONITORING_LOST, ({ hasWearable }) => hasWearable],
]);

/** Each resident's rules are held against the same rooms, of which a care home has hundreds. */
const roomNames = new WeakMap<readonly Room[], ReadonlySet<string>>();

function namesOf(rooms: readonly Room[]): ReadonlySet<string> {
  const own = ({ id, kind }: Room): string[] => (id === AWAY ? [id] : [id, kind ?? id, roomKind(id, kind) ?? id]);
  if (!roomNames.has(rooms)) roomNames.set(rooms, new Set(rooms.flatMap(own)));
  return roomNames.get(rooms)!;
}

function canBePlaced(rule: Rule, { rooms }: Sensing, needsRoom: boolean): boolean {
  const { room: wanted = [] } = rule;
  if (rooms === 'any') return true;
  if (wanted.length === 0) return !needsRoom || rooms.length > 0;
  // Where the room is not known, a resident is taken to be in the bedroom at night.
  if (!needsRoom && wanted.includes('bedroom')) return true;
  return wanted.some((name) => namesOf(rooms).has(name));
}

function canMeetConditions(rule: Rule, sensing: Sensing): boolean {
  const { transition = [], posture = [], activity = [], still = false } = rule;
  const isTold = (name: string): boolean => sensing.postures.some((label) => coversPosture(name, label));
  if (transition.length > 0 && !transition.some(({ from, to }) => isTold(from) && isTold(to))) return false;
  if (posture.length > 0 && !posture.some(isTold)) return false;
  if (activity.length > 0 && !activity.some((name) => sensing.activities.includes(name))) return false;
  if (still && !sensing.movement) return false;
  return canBePlaced(rule, sensing, transition.length + posture.length + activity.length === 0 && !still);
}

/** The ids of the enabled rules that cannot fire for a resident. `rules` are theirs, from `rulesOf`. */
export function blindRules(rules: ReadonlyMap<string, Rule>, sensing: Sensing): string[] {
  const canFire = (id: string, rule: Rule): boolean =>
    hasConditions(rule) ? canMeetConditions(rule, sensing) : (NEEDS.get(id)?.(sensing) ?? true);
  return [...rules].filter(([id, rule]) => rule.enabled && !canFire(id, rule)).map(([id]) => id);
}
