export const DAY_MS = 86_400_000;
const MINUTE_MS = 60_000;
const DAY_MINUTES = 1440;

/** Every zone changes its offset on a quarter hour, so one look-up serves that long. */
const OFFSET_HOLDS_MS = 15 * MINUTE_MS;

export function isTimeZone(name: string): boolean {
  try {
    new Intl.DateTimeFormat('en', { timeZone: name });
    return true;
  } catch {
    return false;
  }
}

/** Reads instants on the clocks of one time zone. */
export class LocalTime {
  private readonly format: Intl.DateTimeFormat;
  private cached = { period: Number.NaN, offsetMs: 0 };

  constructor(timeZone: string) {
    this.format = new Intl.DateTimeFormat('en', { timeZone, timeZoneName: 'longOffset' });
  }

  /** What to add to UTC at this instant. */
  offsetMs(t: number): number {
    const period = Math.floor(t / OFFSET_HOLDS_MS);
    if (period !== this.cached.period) {
      const [, sign, hours = 0, minutes = 0] = /GMT([+\-−])(\d+):(\d+)/.exec(this.format.format(t)) ?? [];
      this.cached = {
        period,
        offsetMs: (sign === '+' ? 1 : -1) * (Number(hours) * 60 + Number(minutes)) * MINUTE_MS || 0,
      };
    }
    return this.cached.offsetMs;
  }

  /** The instant as `2026-01-31T09:00:00`, on this zone's clocks. */
  text(t: number): string {
    return isoTime(t + this.offsetMs(t)).slice(0, 19);
  }

  /** The reverse of `text`. Of a time that the clocks show twice, it gives the first; a skipped one falls after the gap. */
  instant(text: string): number {
    const asUtc = Date.parse(`${text}Z`);
    const [earlier, later] = [-1, 1].map((days) => asUtc - this.offsetMs(asUtc + days * DAY_MS));
    const fits = (t: number): boolean => t + this.offsetMs(t) === asUtc;
    return !fits(earlier!) && fits(later!) ? later! : earlier!;
  }

  /** The span of a date such as `2026-01-31`, which is not always 24 hours. */
  day(date: string): { from: number; to: number } {
    return { from: this.instant(`${date}T00:00:00`), to: this.instant(`${date}T24:00:00`) };
  }

  minuteOfDay(t: number): number {
    const minutes = Math.floor((t + this.offsetMs(t)) / MINUTE_MS);
    return ((minutes % DAY_MINUTES) + DAY_MINUTES) % DAY_MINUTES;
  }
}

/** A large home shows thousands of times a second, nearly all of them in the same minute. */
let latest = { minute: Number.NaN, text: '' };

export function isoTime(t: number): string {
  const minute = Math.floor(Math.trunc(t) / MINUTE_MS) * MINUTE_MS;
  if (minute !== latest.minute) latest = { minute, text: new Date(minute).toISOString().slice(0, -'00.000Z'.length) };
  const digits = String(Math.trunc(t) - minute).padStart(5, '0');
  return `${latest.text}${digits.slice(0, 2)}.${digits.slice(2)}Z`;
}
