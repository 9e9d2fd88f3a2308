import { NOT_WORN, SENSOR_FAULT, SOURCE_DOWN } from '../../domain/alerts/rules.js';
import type { SourceStatus } from '../../domain/api/source.js';
import type { CoverageReason } from '../../domain/coverage.js';
import { AWAY, type ResidentLabels } from '../../domain/label.js';
import type { WornSensor } from '../household.js';
import { spoken } from '../wording.js';
import { type Moment, roomOf, type Truth } from './situation.js';
import { Spell, STEADY_SIGNAL } from './spell.js';
import type { Trigger } from './trigger.js';
import type { Triggers } from './triggers.js';

/** Notices that a resident's wearables have gone silent: all of them, or one of several. */
export class WearableWatch {
  isAway = false;
  private isExpected: boolean;
  /** As last heard. A device that goes quiet on its charger should wake nobody. */
  private wasOffBody = false;
  private readonly all: Spell;
  private readonly each: { sensor: WornSensor; spell: Spell }[];

  constructor(
    private readonly resident: string,
    private readonly wears: readonly WornSensor[],
    triggerFor: (subject: string) => Trigger,
    private readonly sources: SourceWatch,
    before?: WearableWatch,
  ) {
    const trigger = triggerFor(resident);
    this.all = new Spell(trigger, STEADY_SIGNAL);
    this.isExpected = wears.length > 0;
    this.wasOffBody = before?.wasOffBody ?? false;
    this.isAway = before?.isAway ?? false;
    const spellOf = ({ site }: WornSensor): Spell => new Spell(triggerFor(`${resident}/${site}`), STEADY_SIGNAL);
    this.each = wears.length > 1 ? wears.map((sensor) => ({ sensor, spell: spellOf(sensor) })) : [];
  }

  observe(labels: ResidentLabels, moment: Moment): void {
    const isHeard = labels.movement !== undefined;
    this.isAway = labels.room.label === AWAY;
    // Someone who sends through the ingest topic need not be in the config as wearing anything.
    this.isExpected ||= isHeard || labels.coverage.reasons.includes('silent');
    if (isHeard) this.wasOffBody = labels.coverage.reasons.includes('not-worn');
    if (!isHeard && !this.isAway) this.all.raiseByDay(moment);
    if (this.all.isDue(isHeard ? false : this.isUnexplained(this.wears), moment)) {
      this.report(this.all, this.wears.length > 1 ? 'any sensor' : 'the sensor', labels, moment);
    }
    for (const { sensor, spell } of this.each) {
      const isSilent = this.sources.isSilent(this.resident, sensor);
      if (spell.isDue(isSilent && (isHeard ? this.isUnexplained([sensor]) : undefined), moment)) {
        this.report(spell, `the ${spoken(sensor.site)} sensor`, labels, moment);
      }
    }
  }

  /** Silence is no news when the wearer is out, or when the source's own alert says it all. */
  private isUnexplained(sensors: readonly WornSensor[]): Truth {
    if (this.isAway || !this.isExpected) return false;
    return sensors.length > 0 && sensors.every(({ source }) => this.sources.isOut(source)) ? undefined : true;
  }

  private report(spell: Spell, device: string, labels: ResidentLabels, moment: Moment): void {
    const facts = { resident: this.resident, room: roomOf(labels), at: moment.wall, device };
    if (this.wasOffBody && spell === this.all) spell.reportByDay(facts, moment);
    else spell.report(facts);
  }
}

const UNFIT: Partial<Record<CoverageReason, string>> = {
  'wrong-scale':
    'Its values are in the wrong unit, so falls cannot be seen. Check its `platform` or scale in the config.',
  'too-slow': 'It sends too few samples for falls to be seen. Set it to 50 a second, and turn off its battery saver.',
};

/** Notices that a worn sensor is heard but of no use: it is off the body, or its signal is unfit. */
export class FitnessWatch {
  private readonly notWorn: Spell | undefined;
  private readonly unfit: Spell | undefined;

  constructor(resident: string, triggers: Triggers) {
    this.notWorn = Spell.of(triggers.of(NOT_WORN, resident));
    this.unfit = Spell.of(triggers.of(SENSOR_FAULT, resident));
  }

  observe(labels: ResidentLabels, moment: Moment): void {
    if (labels.movement === undefined) return;
    const { resident, coverage } = labels;
    const { reasons } = coverage;
    // With a second sensor on the body, one that lies about is no loss.
    const isOff = coverage.label !== 'watched' && reasons.includes('not-worn');
    if (this.notWorn?.isDue(isOff || (coverage.mayBeOff ? undefined : false), moment))
      this.notWorn.report({ resident, room: roomOf(labels), at: moment.wall });
    const reason = reasons.find((one) => one in UNFIT);
    if (this.unfit?.isDue(reason !== undefined, moment))
      this.unfit.report({ resident, room: null, at: moment.wall, device: 'the worn sensor', detail: UNFIT[reason!] });
  }
}

/** Notices that a source is out, and keeps what the sources say of each device. */
export class SourceWatch {
  private readonly spells = new Map<string, Spell>();
  private readonly wearers = new Map<string, Map<string, Pick<WearableWatch, 'isAway'> | undefined>>();
  private readonly out = new Set<string>();
  private silentDevices: SilentDevices = new Map();

  constructor(private readonly triggers: Triggers) {}

  addWearer(source: string, resident: string, watch: WearableWatch | undefined): void {
    this.wearers.set(source, (this.wearers.get(source) ?? new Map()).set(resident, watch));
  }

  observe(statuses: readonly SourceStatus[], moment: Moment): void {
    this.silentDevices = findSilent(statuses);
    if (!this.triggers.rulesOf(null).get(SOURCE_DOWN)?.enabled) return;
    for (const status of statuses) {
      const { id } = status;
      const spell = this.spells.get(id) ?? new Spell(this.triggers.of(SOURCE_DOWN, null, id)!, STEADY_SIGNAL);
      this.spells.set(id, spell);
      const isOut = this.judge(status);
      if (isOut) this.out.add(id);
      else this.out.delete(id);
      if (!spell.isDue(isOut && this.isPaused(id) ? undefined : isOut, moment)) continue;
      const wearers = [...(this.wearers.get(id)?.keys() ?? [])];
      const resident = wearers.length === 1 ? wearers[0]! : null;
      spell.report({ resident, room: null, at: moment.wall, device: id }, { source: id });
    }
  }

  isOut(source: string): boolean {
    return this.out.has(source);
  }

  isSilent(resident: string, worn: WornSensor): boolean {
    const isWorn = ({ source, device }: { source: string; device: string }): boolean =>
      source === worn.source && (worn.device ?? device).toLowerCase() === device.toLowerCase();
    return this.silentDevices.get(resident)?.some(isWorn) ?? false;
  }

  private isPaused(source: string): boolean {
    const wearers = [...(this.wearers.get(source)?.keys() ?? [null])];
    return wearers.every((resident) => this.triggers.isPaused(resident));
  }

  /** Several wearers who fall silent together are one fault of the source, not one of each. */
  private judge({ id, state, readings }: SourceStatus): Truth {
    const wearers = this.wearers.get(id);
    // Every gateway has the ingest topic, used or not.
    if (state === 'up' || (id === 'ingest' && readings === 0 && !wearers)) return false;
    if (state === 'down') return true;
    return (
      [...(wearers ?? [])].filter(([who, watch]) => watch && !watch.isAway && !this.triggers.isPaused(who)).length >
        1 || undefined
    );
  }
}

/** By the resident or sensor that they are bound to. */
type SilentDevices = Map<string, { source: string; device: string }[]>;

function findSilent(statuses: readonly SourceStatus[]): SilentDevices {
  const silent: SilentDevices = new Map();
  for (const { id: source, devices } of statuses) {
    for (const { device, boundTo, state } of devices) {
      if (state === 'silent') silent.set(boundTo, [...(silent.get(boundTo) ?? []), { source, device }]);
    }
  }
  return silent;
}
