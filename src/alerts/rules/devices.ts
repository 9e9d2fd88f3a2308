import { COLD_HOME, LOW_BATTERY, SENSOR_FAULT } from '../../domain/alerts/rules.js';
import type { DeviceStatus, SourceStatus } from '../../domain/api/source.js';
import { isBatteryLow } from '../../domain/coverage.js';
import { AWAY, type WindowLabels } from '../../domain/label.js';
import { UNCONFIRMED_ALARM } from '../../domain/reading.js';
import type { Household } from '../household.js';
import type { Moment, Truth } from './situation.js';
import { Spell } from './spell.js';
import { sensorSubject, type Triggers } from './triggers.js';

/** Readings wander, so a battery counts as changed, and a home as warm, only well above the limit. */
const RECOVERED = { percent: 30, degrees: 1 };

/** Cooking or a visit can keep a sound sensor on, so one that seems stuck is only a note for this long. */
const SURELY_STUCK_MS = 30 * 60_000;

const STUCK = 'It has shown movement without a break for too long, so it is not believed. Check or restart it.';

/** These may sit in a fridge, at a cold door or on a cold floor, or warm themselves. */
const POOR_THERMOMETERS = ['contact', 'exit', 'water'];

/** Warns of a low battery: at once for a worn device, which has hours left, and by day for a fixed one. */
export class BatteryWatch {
  private readonly spells = new Map<string, Spell | undefined>();

  constructor(
    private readonly home: Household,
    private readonly triggers: Triggers,
  ) {}

  observe(statuses: readonly SourceStatus[], moment: Moment): void {
    for (const { id, devices } of statuses) {
      for (const status of devices) {
        if (status.battery !== undefined || status.batteryLow !== undefined) this.check(id, status, moment);
      }
    }
  }

  private check(source: string, status: DeviceStatus, moment: Moment): void {
    const { device, boundTo, battery, charging } = status;
    const { triggers, home } = this;
    const isWorn = Object.hasOwn(home.residents, boundTo) && !Object.hasOwn(home.sensors, boundTo);
    const resident = isWorn ? boundTo : triggers.ownerOf(boundTo);
    if (triggers.isPaused(resident)) return;
    // By device, since one that is bound as two sensors has one battery.
    const subject = `#device/${source}/${device}`;
    if (!this.spells.has(subject)) this.spells.set(subject, Spell.of(triggers.of(LOW_BATTERY, resident, subject)));
    const spell = this.spells.get(subject);
    const isRecovered = charging || battery === undefined || battery >= RECOVERED.percent;
    const isLow: Truth = isBatteryLow(status) || (isRecovered ? false : undefined);
    if (isLow !== false) spell?.raiseByDay(moment);
    if (!spell?.isDue(isLow, moment)) return;
    const level = battery === undefined ? '' : `It is at ${Math.round(battery)}%. `;
    const detail = `${level}${isWorn ? 'Charge it soon, or a fall could be missed.' : 'Change it in the next days.'}`;
    const facts = { resident, room: home.sensors[boundTo]?.room ?? null, at: moment.wall, detail };
    if (isWorn) spell.report({ ...facts, device: `the worn sensor "${device}"` }, { source });
    else spell.reportByDay({ ...facts, device: `the sensor "${boundTo}"` }, moment, { source, sensor: boundTo });
  }
}

/** Reports a fixed sensor that is stuck, is offline or sends nothing usable. */
export class SensorFaultWatch {
  /** Only the sensors that are or were in doubt, so that a quiet second costs nothing. */
  private readonly spells = new Map<string, Spell | undefined>();
  private readonly stuckAt: Map<string, number>;
  private readonly faults = new Map<string, string>();
  /** Not heard yet, or behind a source that is down and has its own alert. */
  private readonly unknown = new Set<string>();

  constructor(
    private readonly home: Household,
    private readonly triggers: Triggers,
    before?: SensorFaultWatch,
  ) {
    this.stuckAt = new Map([...(before?.stuckAt ?? [])].filter(([sensor]) => Object.hasOwn(home.sensors, sensor)));
    for (const sensor of Object.keys(home.sensors)) {
      const open = triggers.of(SENSOR_FAULT, triggers.ownerOf(sensor), sensorSubject(sensor))?.current;
      if (open || before?.spells.has(sensor)) this.follow(sensor);
    }
  }

  observeSources(statuses: readonly SourceStatus[]): void {
    this.faults.clear();
    this.unknown.clear();
    for (const source of statuses) {
      for (const { boundTo, state, fault } of source.devices) {
        if (!Object.hasOwn(this.home.sensors, boundTo)) continue;
        if (fault !== undefined && source.state !== 'down') this.faults.set(boundTo, fault);
        else if (state === 'silent' || source.state === 'down') this.unknown.add(boundTo);
      }
    }
    for (const sensor of this.faults.keys()) this.follow(sensor);
  }

  observe({ stuckSensors }: WindowLabels, moment: Moment): void {
    if (stuckSensors.size > 0) for (const sensor of stuckSensors) this.follow(sensor);
    if (this.spells.size === 0) return;
    for (const [sensor, spell] of this.spells) {
      const resident = this.triggers.ownerOf(sensor);
      const mayBeAlarm = this.faults.get(sensor) === UNCONFIRMED_ALARM;
      const outranksPause = mayBeAlarm && this.home.sensors[sensor]?.kind !== 'fall';
      if (!spell || (this.triggers.isPaused(resident) && !outranksPause)) continue;
      if (!stuckSensors.has(sensor)) this.stuckAt.delete(sensor);
      else if (!this.stuckAt.has(sensor)) this.stuckAt.set(sensor, moment.steady);
      const stuckMs = moment.steady - (this.stuckAt.get(sensor) ?? moment.steady);
      const isSure = this.faults.has(sensor) || stuckMs >= SURELY_STUCK_MS;
      if (isSure) spell.raiseByDay(moment);
      const detail = this.faults.get(sensor) ?? (stuckSensors.has(sensor) ? STUCK : undefined);
      if (!spell.isDue(detail !== undefined || (this.unknown.has(sensor) ? undefined : false), moment)) continue;
      const room = this.home.sensors[sensor]?.room ?? null;
      const facts = { resident, room, at: moment.wall, device: `the sensor "${sensor}"`, detail };
      if (mayBeAlarm) spell.report(facts, { sensor });
      else if (isSure) spell.reportByDay(facts, moment, { sensor });
      else spell.report(facts, { sensor, severity: 'info' });
    }
  }

  private follow(sensor: string): void {
    if (this.spells.has(sensor)) return;
    const { triggers } = this;
    this.spells.set(sensor, Spell.of(triggers.of(SENSOR_FAULT, triggers.ownerOf(sensor), sensorSubject(sensor))));
  }
}

interface Temperature {
  celsius: number;
  sensor?: string;
}

/**
 * Warns of a cold home. A thermometer was put where it matters, so the coldest counts. Without one, the warmest of the
 * other sensors that give a temperature counts, and without those the warmest that is worn.
 */
export class ColdWatch {
  private readonly spell: Spell | undefined;
  private readonly limit: number;
  private fixed: Temperature | undefined;

  constructor(
    private readonly home: Household,
    private readonly triggers: Triggers,
  ) {
    const trigger = triggers.of(COLD_HOME, triggers.sole);
    this.spell = Spell.of(trigger);
    this.limit = trigger?.rule.belowCelsius ?? 0;
  }

  observeSources(statuses: readonly SourceStatus[]): void {
    const readings = statuses
      .flatMap(({ state, devices }) => (state === 'down' ? [] : devices.filter(({ celsius }) => celsius !== undefined)))
      .flatMap(({ boundTo: sensor, celsius }) => {
        const kind = this.home.sensors[sensor]?.kind;
        return celsius === undefined || kind === undefined ? [] : [{ sensor, celsius, kind }];
      })
      .sort((a, b) => a.celsius - b.celsius);
    this.fixed =
      readings.find(({ kind }) => kind === 'temperature') ??
      readings.findLast(({ kind }) => !POOR_THERMOMETERS.includes(kind));
  }

  observe(labels: WindowLabels, moment: Moment): void {
    const { spell, limit, triggers } = this;
    const reading = this.fixed ?? warmestWorn(labels);
    if (!spell || !reading || triggers.isPaused(null)) return;
    const { celsius, sensor } = reading;
    if (!spell.isDue(celsius < limit || (celsius >= limit + RECOVERED.degrees ? false : undefined), moment)) return;
    const room = sensor === undefined ? null : (this.home.sensors[sensor]?.room ?? null);
    const detail = `${Math.round(celsius * 10) / 10} °C`;
    spell.report({ resident: triggers.sole, room, at: moment.wall, detail }, sensor === undefined ? {} : { sensor });
  }
}

function warmestWorn({ residents }: WindowLabels): Temperature | undefined {
  let warmest: Temperature | undefined;
  for (const { celsius, room } of residents) {
    if (celsius !== undefined && room.label !== AWAY && !(warmest && warmest.celsius > celsius)) warmest = { celsius };
  }
  return warmest;
}
