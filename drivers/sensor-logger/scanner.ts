import { JsonCursor, type Token, tokenOf } from '../messages/json-cursor.js';
import { MESSAGE_LIMITS } from '../messages/json-message.js';
import { addBattery, BATTERIES, noSamples, type Samples, VECTOR_SENSORS, WRIST_MOTION } from './samples.js';
import { SeriesDraft } from './series-draft.js';

const [OPEN, CLOSE, COMMA, COLON, END] = [0x7b, 0x7d, 0x2c, 0x3a, 0x5d];
const [PAYLOAD, NAME, VALUES] = [tokenOf('"payload":['), tokenOf('"name":'), tokenOf('"values":')];
const [TIME, X, Y, Z] = [tokenOf('"time":'), tokenOf('"x":'), tokenOf('"y":'), tokenOf('"z":')];
const VECTOR_NAMES = [...VECTOR_SENSORS].map(([name, sensor]) => ({
  name: tokenOf(`"${name}"`),
  sensor,
  draft: new SeriesDraft(),
}));
const BATTERY_NAMES = [...BATTERIES.keys()].map((name) => tokenOf(`"${name}"`));
const LITERALS = ['true', 'false', 'null'].map(tokenOf);
const WRIST_NAME = tokenOf(`"${WRIST_MOTION}"`);

/** The entry in hand: its time, x, y and z, and a place for numbers that are of no use. */
const numbers = new Float64Array(5);
const UNUSED = 4;

/** A loop, since a closure over the cursor would cost its callers an allocation for each entry. */
function takeAny(cursor: JsonCursor, texts: readonly Token[]): boolean {
  for (const text of texts) if (cursor.take(text)) return true;
  return false;
}

const skipScalar = (cursor: JsonCursor): boolean =>
  cursor.skipString() || cursor.readNumber(numbers, UNUSED) || takeAny(cursor, LITERALS);
const skipMember = (cursor: JsonCursor): boolean => cursor.skipString() && cursor.takeByte(COLON) && skipScalar(cursor);

function scanValues(cursor: JsonCursor): boolean {
  do {
    const place = cursor.take(X) ? 1 : cursor.take(Y) ? 2 : cursor.take(Z) ? 3 : UNUSED;
    if (!(place === UNUSED ? skipMember(cursor) : cursor.readNumber(numbers, place))) return false;
  } while (cursor.takeByte(COMMA));
  return cursor.takeByte(CLOSE);
}

function takeVectorName(cursor: JsonCursor): SeriesDraft | undefined {
  for (const { name, draft } of VECTOR_NAMES) if (cursor.take(name)) return draft;
  return undefined;
}

function scanEntry(cursor: JsonCursor, body: Buffer, samples: Samples): boolean {
  const from = cursor.at;
  let isBattery = false;
  let hasValues = false;
  let draft: SeriesDraft | undefined;
  for (let place = 0; place < UNUSED; place++) numbers[place] = Number.NaN;
  if (!cursor.takeByte(OPEN)) return false;
  do {
    if (cursor.take(NAME)) {
      draft = takeVectorName(cursor);
      isBattery = !draft && takeAny(cursor, BATTERY_NAMES);
      if (!draft && !isBattery && (cursor.take(WRIST_NAME) || !cursor.skipString())) return false;
    } else if (cursor.take(VALUES)) {
      // Of a repeated key only the last counts, which is left to the general parser.
      if (hasValues || !cursor.takeByte(OPEN) || !scanValues(cursor)) return false;
      hasValues = true;
    } else if (!(cursor.take(TIME) ? cursor.readNumber(numbers, 0) : skipMember(cursor))) {
      return false;
    }
  } while (cursor.takeByte(COMMA));
  if (!cursor.takeByte(CLOSE)) return false;
  if (isBattery) addBattery(samples, JSON.parse(body.toString('utf8', from, cursor.at)));
  draft?.add(numbers);
  return true;
}

/**
 * Reads the samples of a message in the app's usual form straight from its bytes, since `JSON.parse` would be the
 * gateway's largest single cost. `envelope` is the message with its payload emptied. Any other form, and any fault,
 * gives nothing, and is left to the general parser.
 */
export function scanSamples(body: Buffer): { samples: Samples; envelope: Buffer } | undefined {
  if (body.length > MESSAGE_LIMITS.bytes) return undefined;
  const cursor = new JsonCursor(body, 0);
  if (!cursor.takeByte(OPEN)) return undefined;
  while (!cursor.take(PAYLOAD)) if (!skipMember(cursor) || !cursor.takeByte(COMMA)) return undefined;
  const head = body.subarray(0, cursor.at);
  const samples = noSamples();
  for (const { draft } of VECTOR_NAMES) draft.length = 0;
  do {
    if (!scanEntry(cursor, body, samples)) return undefined;
  } while (cursor.takeByte(COMMA));
  for (const { sensor, draft } of VECTOR_NAMES) {
    const series = draft.length > 0 ? draft.toSeries() : samples[sensor];
    if (!series) return undefined;
    samples[sensor] = series;
  }
  const tail = body.subarray(cursor.at);
  const hasMotion = VECTOR_NAMES.some(({ sensor }) => samples[sensor].length > 0);
  return hasMotion && cursor.takeByte(END) && !tail.includes('"payload"')
    ? { samples, envelope: Buffer.concat([head, tail]) }
    : undefined;
}
