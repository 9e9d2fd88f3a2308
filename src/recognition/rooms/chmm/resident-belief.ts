import { indexOfLargest } from '../../learning/probabilities.js';
import { Chain } from './chain.js';
import { MODES } from './parameters.js';
import type { StateSpace } from './state-space.js';
import { UnseenWalk } from './unseen-walk.js';

const INITIAL_MODES = [0.5, 0.3, 0.1, 0.05, 0.05];
const INITIAL_OUTDOORS = 0.3;

/** A resident whose room is being inferred. */
export class ResidentBelief {
  readonly chain: Chain;
  /** The probability of each state, and of each place. */
  readonly belief: Float64Array;
  readonly places: Float64Array;
  /** Whether a tag gave the room that inference starts from. */
  readonly wasTagged: boolean;
  /** When their own tag or accelerometer was last heard. */
  heardAt: number;
  readonly unseenWalk = new UnseenWalk();
  /** For each second that is not yet settled, a place that was the likeliest and yet too doubtful to name. */
  readonly suppressed = new Map<number, number>();

  constructor(
    readonly index: number,
    space: StateSpace,
    lastRoom: string | null | undefined,
    start: number,
  ) {
    const known = lastRoom === null ? space.outdoors : lastRoom === undefined ? undefined : space.indexOf(lastRoom);
    this.chain = new Chain(space);
    this.wasTagged = known !== undefined;
    this.heardAt = start;
    this.places = new Float64Array(space.outdoors + 1).map((_, place) => {
      if (known !== undefined) return place === known ? 1 : 0;
      return place === space.outdoors ? INITIAL_OUTDOORS : (1 - INITIAL_OUTDOORS) / space.rooms.length;
    });
    this.belief = new Float64Array(space.states).map((_, state) => {
      const place = space.placeOf(state);
      return this.places[place]! * (place === space.outdoors ? 1 : INITIAL_MODES[state % MODES.length]!);
    });
  }

  sumPlaces(): void {
    const { places, belief } = this;
    for (let place = 0, state = 0; place < places.length; place++) {
      let sum = 0;
      for (const end = Math.min(belief.length, state + MODES.length); state < end; state++) sum += belief[state]!;
      places[place] = sum;
    }
  }

  likeliestPlace(): number {
    return indexOfLargest(this.places);
  }
}
