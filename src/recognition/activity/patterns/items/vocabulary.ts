import { nearestSite, SITES, type Site } from '../../../../domain/site.js';
import { intervalOf } from '../../../learning/mining/discretize.js';
import { intervalInWords } from './interval-words.js';
import { type ItemKind, itemOf, kindOf } from './item.js';
import type { Observation } from './item-extractor.js';
import { featureNames, type NumericFeatures, type Source } from './numeric-features.js';

export interface StoredVocabulary {
  /** The nominal items. The intervals are numbered after them. */
  names: string[];
  /** For each source, the cuts of each of its features. A feature without cuts tells nothing, and has no items. */
  cuts: [Source, number[][]][];
}

/** The paper's feature vector: one second as numbered items. */
export interface Frame {
  items: readonly number[];
  eventful: boolean;
  /** A sensor that reports without pause was heard. */
  heard: boolean;
  /** How many objects were touched that no lesson had. */
  unseenObjects: number;
  /** In a room that no lesson had. */
  unseenRoom: boolean;
}

export const NO_FRAME: Frame = { items: [], eventful: false, heard: false, unseenObjects: 0, unseenRoom: false };

interface Intervals {
  cuts: readonly number[];
  firstItem: number;
}

const kindOfSource = (source: Source): ItemKind => (source === 'environment' || source === 'audio' ? source : 'motion');

/** Numbers the items that a model knows. */
export class Vocabulary {
  readonly items: string[];
  readonly kinds: ItemKind[];
  /** For each item, the first item of its attribute. The items of one attribute rule each other out. */
  readonly attributes: number[];
  readonly knowsObjects: boolean;
  private readonly numbers: ReadonlyMap<string, number>;
  private readonly intervals = new Map<Source, Intervals[]>();
  private readonly standIns = new Map<Source, Site | undefined>();
  private readonly knowsRooms: boolean;

  constructor({ names, cuts }: StoredVocabulary) {
    this.items = [...names];
    this.kinds = names.map(kindOf);
    this.attributes = this.kinds.map((kind) => this.kinds.indexOf(kind));
    this.numbers = new Map(names.map((name, number) => [name, number]));
    this.knowsObjects = this.kinds.includes('object');
    this.knowsRooms = this.kinds.includes('room');
    for (const [source, features] of cuts) {
      this.intervals.set(
        source,
        features.map((one, feature) => this.addIntervals(source, feature, one)),
      );
    }
    const trained = SITES.filter((site) => this.intervals.has(site));
    for (const site of SITES) this.standIns.set(site, nearestSite(site, trained));
  }

  encode({ items: names, features, eventful }: Observation): Frame {
    const items: number[] = [];
    let unseenObjects = 0;
    let unseenRoom = false;
    for (const name of names) {
      const item = this.numbers.get(name);
      if (item !== undefined) items.push(item);
      else if (this.knowsObjects && name.startsWith('object:')) unseenObjects++;
      else if (this.knowsRooms && name.startsWith('room:')) unseenRoom = true;
    }
    const nominal = items.length;
    for (const measure of features) this.addMeasure(measure, features, items);
    const heard = items.length > nominal || items.some((item) => this.kinds[item] === 'posture');
    // A copy has no spare capacity.
    return { items: items.slice(), eventful, heard, unseenObjects, unseenRoom };
  }

  private addMeasure({ source, values }: NumericFeatures, all: readonly NumericFeatures[], items: number[]): void {
    const served = this.standIns.get(source) ?? source;
    const features = this.intervals.get(served);
    if (!features || (served !== source && all.some((other) => other.source === served))) return;
    // A sensor worn elsewhere is turned differently, so only its overall movement carries over.
    const usable = served === source ? features.length : 1;
    for (let feature = 0; feature < usable; feature++) {
      const { cuts, firstItem } = features[feature]!;
      const value = values[feature]!;
      if (cuts.length > 0 && !Number.isNaN(value)) items.push(firstItem + intervalOf(cuts, value));
    }
  }

  private addIntervals(source: Source, feature: number, cuts: readonly number[]): Intervals {
    const firstItem = this.items.length;
    const kind = kindOfSource(source);
    const name = featureNames(source)[feature]!;
    for (let interval = 0; cuts.length > 0 && interval <= cuts.length; interval++) {
      this.items.push(itemOf(kind, intervalInWords(source, name, cuts[interval - 1], cuts[interval])));
      this.kinds.push(kind);
      this.attributes.push(firstItem);
    }
    return { cuts, firstItem };
  }
}
