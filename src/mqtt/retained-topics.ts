import { createHash } from 'node:crypto';
import type { Settings } from '../store/settings.js';
import type { BrokerConnection, Delivery } from './connection.js';

export const STATE: Delivery = { qos: 1, retain: true };
export const EVENT: Delivery = { qos: 1, retain: false };

const SETTING = 'mqtt.retainedTopics';

const digestOf = (payload: string): string => createHash('sha256').update(payload).digest('base64');

/** Retained messages that an owner of state can make anew at any time. */
export type RetainedMessages = () => [topic: string, payload: string][];

export interface RetainedOwners {
  /** Those that their owner publishes at each change. */
  states: RetainedMessages[];
  /** Those that follow from the config. */
  descriptions: RetainedMessages[];
}

/** Keeps the broker's retained messages right. Topics that no longer exist, such as a removed resident's, are cleared. */
export class RetainedTopics {
  /** By topic, a digest of each description. Home Assistant's take some kilobytes a resident. */
  private sent = new Map<string, string | undefined>();

  constructor(
    private readonly owners: RetainedOwners,
    private readonly connection: BrokerConnection,
    private readonly settings: Settings,
  ) {
    // The broker may have lost it all, and has missed every change while it was away.
    connection.watchConnection((problem) => problem === undefined && this.resend());
  }

  resend(): void {
    this.sent.clear();
    this.update();
  }

  /** After a change of config: publishes what is new, and leaves the rest alone. */
  update(): void {
    const { owners, connection, sent } = this;
    const messagesOf = (kind: keyof RetainedOwners): [string, string][] => owners[kind].flatMap((owner) => owner());
    this.sent = new Map();
    for (const [topic, payload] of messagesOf('states')) {
      this.sent.set(topic, undefined);
      if (!sent.has(topic)) connection.offer(topic, payload, STATE);
    }
    for (const [topic, payload] of messagesOf('descriptions')) {
      const digest = digestOf(payload);
      this.sent.set(topic, digest);
      if (sent.get(topic) !== digest) connection.offer(topic, payload, STATE);
    }
    // If the link drops first, the next connect tries again.
    this.clearOutdated().catch(() => {});
  }

  /** A topic stays on record until the broker has confirmed that it is cleared. */
  private async clearOutdated(): Promise<void> {
    const { connection, settings } = this;
    const recorded = (): string[] => JSON.parse(settings.get(SETTING) ?? '[]');
    const outdated = new Set(recorded().filter((topic) => !this.sent.has(topic)));
    settings.set(SETTING, JSON.stringify([...this.sent.keys(), ...outdated]));
    if (outdated.size === 0) return;
    await Promise.all([...outdated].map((topic) => connection.publish(topic, '', STATE)));
    settings.set(SETTING, JSON.stringify(recorded().filter((topic) => this.sent.has(topic) || !outdated.has(topic))));
  }
}
