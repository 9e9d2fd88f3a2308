import type { DeviceCondition } from '../../src/domain/reading.js';
import { type IdleReading, type Sequence, SOLE_DEVICE } from '../../src/domain/reading.js';
import type { DriverContext } from '../driver.js';
import { Recent } from '../messages/recent.js';
import { type Batch, decodeBatch } from './codec.js';
import { BoundPhones } from './devices.js';
import { PhoneSession } from './phone.js';
import type { Samples } from './samples.js';
import type { Series } from './series.js';

const MESSAGE_IDS = 2 ** 32;

/** Turns the messages of any number of phones into readings, whichever way they came. */
export class Receiver {
  private bound: BoundPhones;
  private readonly sessions: Recent<PhoneSession>;

  constructor(private readonly context: DriverContext) {
    this.bound = new BoundPhones(context.devices);
    this.sessions = new Recent((phone) => this.bound.has(phone));
  }

  rebind(): void {
    this.bound = new BoundPhones(this.context.devices);
    for (const [phone, session] of this.sessions.entries()) {
      session.platform = this.bound.platformOf(phone);
      this.sessions.set(phone, session);
    }
  }

  /** Throws a `Refusal` if nothing in the message can be used. */
  take(body: Buffer, queued?: boolean): void {
    const { sink, log, clock } = this.context;
    const receivedAt = clock.steady();
    const batch = decodeBatch(body);
    if (!batch) {
      log.info({}, 'A test message from Sensor Logger arrived. Start a recording to send data.');
      return;
    }
    const { samples } = batch;
    const phone = batch.deviceId ?? SOLE_DEVICE;
    const session = this.sessionOf(phone, batch);
    const sequence = sequenceOf(batch);
    const heard = { device: phone, receivedAt, sequence, queued };
    const watch = samples.watch.length > 0 || session.hasWatch ? this.bound.watchOf(phone) : undefined;
    session.hasWatch = watch !== undefined;
    this.emit(watch === phone ? samples.watch : session.acceleration(samples), heard);
    if (watch !== undefined && watch !== phone && samples.watch.length > 0) {
      this.emit(samples.watch, { ...heard, device: watch, sequence: sequence && { ...sequence, shared: true } });
    }
    this.emitBatteries(samples, phone, watch, receivedAt);
    if (samples.faulty > 0) {
      sink.reject('malformed', `Phone ${phone} sent ${samples.faulty} entries without a usable time, x, y and z.`);
    }
    if (session.lacksGravity) {
      sink.reject('unsupported', `Phone ${phone} sends Accelerometer without Gravity. Switch on Gravity in the app.`);
    }
  }

  /** A watch reports through its phone. Where one binding stands for both, the battery that ends first counts. */
  private emitBatteries({ batteries }: Samples, phone: string, watch: string | undefined, receivedAt: number): void {
    if (!batteries.phone && !batteries.watch) return;
    const latest = Object.assign(this.sessions.get(phone)!.batteries, batteries);
    const emit = (device: string, condition: DeviceCondition | undefined): void =>
      condition && this.context.sink.reading({ type: 'condition', device, receivedAt, condition });
    const lasts = (one: DeviceCondition | undefined): number => (one?.charging ? 100 : (one?.battery ?? 101));
    const weaker = lasts(latest.watch) < lasts(latest.phone) ? latest.watch : latest.phone;
    emit(phone, watch === phone ? weaker : latest.phone);
    if (watch !== undefined && watch !== phone) emit(watch, this.bound.bindsOnlyWatch(phone) ? weaker : latest.watch);
  }

  private sessionOf(phone: string, { sessionId }: Batch): PhoneSession {
    const session = this.sessions.get(phone);
    if (session && session.id === sessionId) return session;
    return this.sessions.set(phone, new PhoneSession(sessionId, this.bound.platformOf(phone)));
  }

  /** A message without motion still has a number, which must not look lost. */
  private emit(series: Series | undefined, heard: Omit<IdleReading, 'type'>): void {
    const { sink } = this.context;
    if (series?.length) {
      const { times, x, y, z } = series;
      const { device, receivedAt, sequence, queued } = heard;
      sink.reading({ type: 'timed-accel', device, receivedAt, sequence, queued, times, x, y, z });
    } else {
      sink.reading({ type: 'idle', ...heard });
    }
  }
}

function sequenceOf({ messageId, sessionId }: Batch): Sequence | undefined {
  if (messageId === undefined) return undefined;
  return { value: messageId % MESSAGE_IDS, modulus: MESSAGE_IDS, session: sessionId };
}
