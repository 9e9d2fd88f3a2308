import type { SourceStatus, UnboundDevice } from '../domain/api/source.js';
import type { Reading } from '../domain/reading.js';
import type { RejectReason, SourceState } from '../domain/source-sink.js';
import type { Clock } from '../util/clock.js';
import { isoTime } from '../util/local-time.js';
import type { Logger } from '../util/logger.js';
import { Device, digestOf, RATE_LIMITS, samplesIn } from './device.js';
import type { PacketOrder } from './packet-counter.js';
import { UnboundList } from './unbound.js';

/** How long each kind of device may say nothing before it is shown as silent. */
const PATIENCE_MS = { streaming: 10_000, tag: 30_000, fixed: 25 * 3_600_000 } as const;

const RATE_SECONDS = 10;

const NOBODY_HEARD = 'The link is up, but no device is sending. Check that they are on, charged and in range.';

interface Totals {
  at: number;
  readings: number;
  samples: number;
}

/** Counts what one source delivers, screens out repeats and floods, and says what state it is in. */
export class SourceHealth {
  /** How many readings have been held against a rate. */
  rated = 0;
  private link: SourceState = 'up';
  private linkProblem: string | undefined;
  private linkSince: number;
  private shown: SourceState | undefined;
  private rejection: { detail: string; at: number } | undefined;
  private readings = 0;
  private samples = 0;
  private duplicates = 0;
  private heardAt = Number.NEGATIVE_INFINITY;
  private readonly rejected: SourceStatus['rejected'] = {};
  private readonly history: Totals[];
  private devices: Device[] = [];
  private streaming: Device[] = [];
  private readonly silent = new Set<Device>();
  private readonly faults = new Map<Device, string | undefined>();
  /** Still counted, since a total must not fall. */
  private readonly ofRemoved = { lost: 0, received: 0 };
  private readonly unbound = new UnboundList();

  constructor(
    readonly source: Pick<SourceStatus, 'id' | 'driver'>,
    private readonly clock: Clock,
    private readonly log: Logger,
    private readonly isRestart: boolean,
  ) {
    this.linkSince = clock.steady();
    this.history = [{ at: this.linkSince, readings: 0, samples: 0 }];
  }

  /** Whether the driver has nothing at all to complain of. */
  get whole(): boolean {
    return this.link === 'up' && this.linkProblem === undefined;
  }

  /** The readings that `screen` has turned away. */
  get screenedOut(): number {
    return this.duplicates + (this.rejected.rate ?? 0);
  }

  interrupt(): void {
    for (const device of this.devices) device.interrupt();
  }

  addDevice(id: string, boundTo: string, kind: keyof typeof PATIENCE_MS): Device {
    const device = new Device(id, boundTo, PATIENCE_MS[kind], this.isRestart);
    this.devices.push(device);
    if (kind === 'streaming') this.streaming.push(device);
    return device;
  }

  removeDevice(device: Device): void {
    this.devices = this.devices.filter((one) => one !== device);
    this.streaming = this.streaming.filter((one) => one !== device);
    this.silent.delete(device);
    this.faults.delete(device);
    for (const which of ['lost', 'received'] as const) this.ofRemoved[which] += device.packets(which);
  }

  /** A reading that turns out to be a duplicate is taken off again. */
  count(reading: Reading, sign: 1 | -1 = 1): void {
    this.readings += sign;
    this.samples += sign * samplesIn(reading);
    this.heardAt = reading.receivedAt;
  }

  /** Returns where the reading falls among the device's packets, or nothing if it must be skipped. */
  screen(device: Device, reading: Reading): Exclude<PacketOrder, 'duplicate'> | 'unnumbered' | undefined {
    const { sequence, receivedAt } = reading;
    device.heard(receivedAt);
    const order = sequence ? device.counterFor(reading).check(sequence, digestOf(reading), receivedAt) : 'unnumbered';
    if (order === 'duplicate') {
      this.duplicates++;
      this.count(reading, -1);
      return undefined;
    }
    return this.limit(device, reading) ? order : undefined;
  }

  /** Returns whether the reading is within the device's rate. */
  limit(device: Device, reading: Reading): boolean {
    this.rated++;
    if (device.withinLimits(reading)) return true;
    const limits = `${RATE_LIMITS.samples} samples or ${RATE_LIMITS.otherReadings} other readings a second`;
    this.reject('rate', `Device ${device.id} sends more than ${limits}, and the excess is dropped. Lower its rate.`);
    return false;
  }

  pin(device: Device, id: string): void {
    device.id = id;
    device.isPinned = true;
    this.unbound.forget((entry) => entry.kind === 'device' && entry.id === id);
    this.log.info(
      { device: id, resident: device.boundTo },
      'The config names no device, so the first one heard is used',
    );
  }

  noteUnbound(kind: UnboundDevice['kind'], id: string, at: number): void {
    // The id stays out of the log, since that of a Bluetooth device can be its identity key.
    if (this.unbound.note(kind, id, at))
      this.log.info({ kind }, 'Heard an id that is not in the config: see the sources');
  }

  forgetUnbound(isBound: (entry: Pick<UnboundDevice, 'kind' | 'id'>) => boolean): void {
    this.unbound.forget(isBound);
  }

  reject(reason: RejectReason, detail: string): void {
    this.rejected[reason] = (this.rejected[reason] ?? 0) + 1;
    this.rejection = { detail, at: this.clock.steady() };
    this.log.warn({ reason, detail }, 'Skipped input');
  }

  setLink(state: SourceState, detail: string | undefined): void {
    const now = this.clock.steady();
    if (state !== this.link) this.linkSince = now;
    const newProblem = detail !== undefined && detail !== this.linkProblem;
    this.link = state;
    this.linkProblem = detail;
    this.review(now, newProblem);
  }

  /** To be called once a second. */
  tick(now: number): void {
    this.history.push({ at: now, readings: this.readings, samples: this.samples });
    if (this.history.length > RATE_SECONDS + 1) this.history.shift();
    this.review(now);
    this.logFaults(now);
    for (const device of this.streaming) {
      const silent = device.everHeard && !device.isUp(now);
      if (silent === this.silent.has(device)) continue;
      const fields = { device: device.id, resident: device.boundTo };
      if (this.silent.delete(device)) {
        this.log.info(fields, 'A device is heard again');
      } else {
        this.silent.add(device);
        this.log.warn(fields, 'A device has gone silent');
      }
    }
  }

  status(): SourceStatus {
    const now = this.clock.steady();
    const wallOffset = this.clock.now() - now;
    const showTime = (steady: number): string => isoTime(steady + wallOffset);
    const [before, latest] = [this.history[0]!, this.history.at(-1)!];
    const perSecond = (count: number): number =>
      Math.round((count * 1e5) / Math.max(1000, latest.at - before.at)) / 100;
    const lost = this.devices.reduce((sum, device) => sum + device.packets('lost'), this.ofRemoved.lost);
    const received = this.devices.reduce((sum, device) => sum + device.packets('received'), this.ofRemoved.received);
    return {
      id: this.source.id,
      driver: this.source.driver,
      state: this.review(now),
      readings: this.readings,
      readingsPerSecond: perSecond(latest.readings - before.readings),
      samplesPerSecond: perSecond(latest.samples - before.samples),
      lost,
      duplicates: this.duplicates,
      loss: lost === 0 ? 0 : lost / (lost + received),
      rejected: { ...this.rejected },
      lastError: this.lastError(now),
      devices: this.devices.map((device) => device.status(now, showTime)),
      unbound: this.unbound.list(showTime),
    };
  }

  private logFaults(now: number): void {
    for (const device of this.devices) {
      const fault = device.faultAt(now);
      if (fault === this.faults.get(device)) continue;
      this.faults.set(device, fault);
      if (fault === undefined) this.log.info({ sensor: device.boundTo }, 'A sensor works again');
      else this.log.warn({ sensor: device.boundTo, fault }, 'A sensor has a fault');
    }
  }

  /** What is wrong with single devices: a fault, or a pinned one that is silent while another is heard. */
  private deviceProblems(now: number): string | undefined {
    const problems = this.devices.flatMap((device) => {
      const fault = device.faultAt(now);
      if (fault !== undefined) return `${device.id}: ${fault}`;
      if (!device.isPinned || device.isUp(now) || !this.unbound.hasHeardSince('device', now - PATIENCE_MS.streaming))
        return [];
      return `${device.id}, which ${device.boundTo} wears, is silent, and another device is heard. If that is theirs now, write its id as \`device\` in the config.`;
    });
    return problems.length > 0 ? problems.join(' ') : undefined;
  }

  /** Works out the state, and logs it if it is news. */
  private review(now: number, newProblem = false): SourceState {
    const deserted = this.link === 'up' && this.isDeserted(now);
    const state = deserted ? 'silent' : this.link;
    if (state === this.shown && !newProblem) return state;
    this.shown = state;
    const detail = this.linkProblem ?? (deserted ? NOBODY_HEARD : undefined);
    this.log[state === 'up' && detail === undefined ? 'info' : 'warn']({ detail }, `The source is ${state}`);
    return state;
  }

  /** What is wrong now, or else why input was last skipped. A fault of the link is forgotten once it has healed. */
  private lastError(now: number): string | null {
    const { linkProblem, rejection } = this;
    if (this.link !== 'up' && linkProblem !== undefined) return linkProblem;
    // A source may be silent because all that it sends is refused, and then the refusal is the better clue.
    if (rejection && now - rejection.at <= PATIENCE_MS.streaming) return rejection.detail;
    return (
      linkProblem ?? this.deviceProblems(now) ?? (this.isDeserted(now) ? NOBODY_HEARD : (rejection?.detail ?? null))
    );
  }

  private isDeserted(now: number): boolean {
    if (this.streaming.length === 0 || now - Math.max(this.heardAt, this.linkSince) <= PATIENCE_MS.streaming)
      return false;
    return !this.streaming.some((device) => device.isUp(now));
  }
}
