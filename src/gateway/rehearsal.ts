import type { Household, WornSensor } from '../alerts/household.js';
import { AlertService } from '../alerts/service.js';
import { alertsSchema } from '../config/alerts.js';
import type { Alert } from '../domain/alerts/alert.js';
import type { AlertSettings } from '../domain/alerts/settings.js';
import type { Recording } from '../domain/recording.js';
import { WINDOW_MS, windowStart } from '../domain/window.js';
import { Pipeline } from '../pipeline/pipeline.js';
import { recordedWindows } from '../pipeline/recorded-windows.js';
import type { LoadedModel } from '../recognition/model.js';
import { IN_MEMORY, openDatabase } from '../store/database.js';
import { EventClock } from '../util/event-clock.js';
import { silentLogger } from '../util/logger.js';

type Recorded = Pick<Recording, 'home' | 'start' | 'end' | 'events'>;

export interface RehearsalOptions {
  /** Default: the built-in rules. Notifiers and the heartbeat are left out. */
  settings?: AlertSettings;
  /** What a config adds to the recording's home: names, kinds of room and worn sensors. */
  household?: Household;
}

/** The search for worn sites ends this long after every resident has been heard, to spare a second full reading. */
const SEARCH_ON_MS = 60_000;

function wornSensors(recording: Recorded): Map<string, WornSensor[]> {
  const worn = new Map<string, WornSensor[]>();
  let until = Number.POSITIVE_INFINITY;
  for (const event of recording.events()) {
    if (event.t > until) break;
    if (event.type !== 'accel') continue;
    const known = worn.get(event.resident) ?? [];
    if (known.some(({ site }) => site === event.site)) continue;
    worn.set(event.resident, [...known, { source: 'recording', site: event.site }]);
    if (worn.size === recording.home.residents.length) until = event.t + SEARCH_ON_MS;
  }
  return worn;
}

function householdIn(recording: Recorded, configured: Household | undefined): Household {
  const { timezone, residents, rooms, sensors } = recording.home;
  const worn = wornSensors(recording);
  const people = residents.map((id) => {
    const known = configured?.residents[id];
    return [id, { name: known?.name, wears: known?.wears.length ? known.wears : (worn.get(id) ?? []) }] as const;
  });
  return {
    id: configured?.id ?? 'home',
    name: configured?.name,
    timezone,
    residents: Object.fromEntries(people),
    rooms: { ...Object.fromEntries(Object.keys(rooms).map((id) => [id, {}])), ...configured?.rooms },
    sensors,
  };
}

/**
 * Runs a recording through the live pipeline and alert rules, in event time. Gives the alert at each change of state or
 * severity. Nothing is sent or stored, and nobody answers.
 */
export function* rehearse(recording: Recorded, model: LoadedModel, options: RehearsalOptions = {}): Generator<Alert> {
  const { settings = alertsSchema.parse({}), household } = options;
  const home = householdIn(recording, household);
  const clock = new EventClock(windowStart(recording.start));
  const database = openDatabase(IN_MEMORY);
  const changes: Alert[] = [];
  try {
    // With no notifier and a clock of its own, the service holds nothing that would need stopping.
    const service = new AlertService({
      settings: { ...settings, notifiers: {}, escalation: [], heartbeat: undefined },
      home,
      database,
      clock,
      log: silentLogger,
      linkSecret: '',
      simulated: false,
      onChange: (alert) => changes.push(alert),
    });
    const pipeline = new Pipeline(model, recording.home, undefined, { isLiveOnly: true });
    for (const window of recordedWindows(recording)) {
      clock.advanceTo(Math.min(window.start + WINDOW_MS, recording.end));
      service.observe(pipeline.step(window));
      if (changes.length > 0) yield* changes.splice(0);
    }
  } finally {
    database.close();
  }
}
