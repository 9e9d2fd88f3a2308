import { blindRules } from '../domain/alerts/blind-rules.js';
import { HAZARD, HELP_BUTTON } from '../domain/alerts/rules.js';
import type { Rule } from '../domain/alerts/settings.js';
import type { SensorPlan } from '../domain/home.js';
import { AWAY } from '../domain/label.js';
import { isLying } from '../domain/posture-kinds.js';
import { nearestSite, type Site } from '../domain/site.js';
import type { LoadedModel } from '../recognition/model.js';

/** What the config gives one resident. */
export interface Equipment {
  /** Those of their accelerometers. */
  sites: readonly Site[];
  hasTags: boolean;
  hasButton: boolean;
  hasThermometer: boolean;
  rooms: readonly { id: string; kind?: string }[];
  rules: ReadonlyMap<string, Rule>;
}

/** How much of it works now. */
export interface Working {
  hasWearable: boolean;
  /** Accelerometers that are heard and on the body. */
  sites: readonly Site[];
  judgesFalls: boolean;
  knowsUp: boolean;
  /** Tags or `room` events have placed them. */
  isPlaced: boolean;
  sensors: readonly SensorPlan[];
}

export const judgesFallsAt = ({ fall }: LoadedModel, site: Site): boolean =>
  fall !== undefined && nearestSite(site, fall.sites) !== undefined;

/** The postures that can be told with confidence at a site. */
function posturesAt({ posture }: LoadedModel, site: Site): readonly string[] {
  return posture?.labelsAt(site) ?? [];
}

const roomsWithAway = new WeakMap<Equipment['rooms'], Equipment['rooms']>();

/** The same list each time, so that its names are worked out once. */
function withAway(rooms: Equipment['rooms']): Equipment['rooms'] {
  if (!roomsWithAway.has(rooms)) roomsWithAway.set(rooms, [...rooms, { id: AWAY }]);
  return roomsWithAway.get(rooms)!;
}

function roomsOf({ hasTags, rooms }: Equipment, { isPlaced, sensors }: Working): Equipment['rooms'] | 'any' {
  if (hasTags || isPlaced) return rooms.length > 0 ? withAway(rooms) : 'any';
  return rooms.filter(({ id }) => sensors.some(({ kind, room }) => kind === 'motion' && room === id));
}

/** The ids of a resident's enabled rules that cannot fire. */
export function blindRulesOf(model: LoadedModel, equipment: Equipment, working: Working, isPaused = false): string[] {
  const postures = working.sites.flatMap((site) => posturesAt(model, site));
  const blind = blindRules(equipment.rules, {
    hasWearable: working.hasWearable,
    movement: working.sites.length > 0,
    falls: working.judgesFalls,
    postures: working.knowsUp ? postures : postures.filter((label) => !isLying(label)),
    activities: model.activity?.labels ?? [],
    rooms: roomsOf(equipment, working),
    button: equipment.hasButton,
    sensors: working.sensors,
    temperature: equipment.hasThermometer,
  });
  if (!isPaused) return blind;
  const isBlind = (id: string): boolean => blind.includes(id) || (id !== HELP_BUTTON && id !== HAZARD);
  return [...equipment.rules].filter(([id, { enabled }]) => enabled && isBlind(id)).map(([id]) => id);
}
