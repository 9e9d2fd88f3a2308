import FFT from 'fft.js';
import type { AudioFeatures, Environment } from '../../../../domain/event.js';
import type { Site } from '../../../../domain/site.js';
import { MOTION_HZ, type Motion } from '../../../../domain/window.js';

/** One second's numeric features from one source, in the order of `featureNames`. NaN is missing. */
export interface NumericFeatures {
  source: Source;
  values: readonly number[];
}

export type Source = Site | 'wrists' | 'environment' | 'audio';

const AXES = ['x', 'y', 'z'] as const;
const AXIS_FEATURES = ['mean', 'variance', 'energy', 'entropy'];

/** The first is the only one that does not depend on how the sensor is turned. */
const SITE_FEATURES = [
  'movement',
  ...AXES.flatMap((axis) => AXIS_FEATURES.map((feature) => `${axis} ${feature}`)),
  ...['x-y', 'y-z', 'z-x'].map((axes) => `${axes} correlation`),
];
const WRIST_FEATURES = AXES.flatMap((left) => AXES.map((right) => `${left}-${right} correlation`));
const ENVIRONMENT_FEATURES = ['celsius', 'humidity', 'lux'] as const;
const AUDIO_FEATURES = ['deviation', 'range', 'zcr', 'centroid', 'bandwidth'] as const;

export function featureNames(source: Source): readonly string[] {
  if (source === 'wrists') return WRIST_FEATURES;
  if (source === 'environment') return ENVIRONMENT_FEATURES;
  return source === 'audio' ? AUDIO_FEATURES : SITE_FEATURES;
}

const NONE: readonly never[] = [];

const FFT_SIZE = 64;
/** The spectrum is read up to 5 Hz, which the slowest accelerometer still measures. */
const SPECTRUM_BINS = Math.floor((5 * FFT_SIZE) / MOTION_HZ);
/** Below this variance, in g², an axis holds only noise. */
const STILL = 1e-6;

const fft = new FFT(FFT_SIZE);
const padded = new Float64Array(FFT_SIZE);
const spectrum = new Float64Array(2 * FFT_SIZE);

function meanOf(values: readonly number[]): number {
  let sum = 0;
  for (let index = 0; index < values.length; index++) sum += values[index]!;
  return sum / values.length;
}

interface Axis {
  samples: readonly number[];
  mean: number;
  variance: number;
}

function covariance(a: readonly number[], meanA: number, b: readonly number[], meanB: number): number {
  let sum = 0;
  for (let index = 0; index < a.length; index++) sum += a[index]! * b[index]!;
  return sum / a.length - meanA * meanB;
}

function axisOf(samples: readonly number[]): Axis {
  const mean = meanOf(samples);
  return { samples, mean, variance: Math.max(0, covariance(samples, mean, samples, mean)) };
}

function correlation(a: Axis, b: Axis): number {
  if (a.variance < STILL || b.variance < STILL) return 0;
  return covariance(a.samples, a.mean, b.samples, b.mean) / Math.sqrt(a.variance * b.variance);
}

/** Of the spectrum's magnitudes: least for one pure tone, and 1 for noise. */
function spectralEntropy({ samples, mean, variance }: Axis): number {
  if (variance < STILL) return 1;
  for (let index = 0; index < MOTION_HZ; index++) padded[index] = samples[index]! - mean;
  fft.realTransform(spectrum, padded);
  let sum = 0;
  let weighted = 0;
  for (let bin = 1; bin <= SPECTRUM_BINS; bin++) {
    const magnitude = Math.sqrt(spectrum[2 * bin]! ** 2 + spectrum[2 * bin + 1]! ** 2) + 1e-12;
    sum += magnitude;
    weighted += magnitude * Math.log(magnitude);
  }
  return (Math.log(sum) - weighted / sum) / Math.log(SPECTRUM_BINS);
}

/** By Parseval's theorem, the energy of the spectrum is the mean square of the samples. */
const energyOf = ({ mean, variance }: Axis): number => variance + mean ** 2;

// biome-ignore format: a row for each axis
const siteValues = (x: Axis, y: Axis, z: Axis): number[] => [
  Math.sqrt(x.variance + y.variance + z.variance),
  x.mean, x.variance, energyOf(x), spectralEntropy(x),
  y.mean, y.variance, energyOf(y), spectralEntropy(y),
  z.mean, z.variance, energyOf(z), spectralEntropy(z),
  correlation(x, y), correlation(y, z), correlation(z, x),
];

/** The epMAR paper's numeric features: 47 for two wrists, environment and audio, and each site's overall movement. */
export function measure(
  motion: readonly Motion[],
  environment?: Environment,
  audio?: AudioFeatures,
): readonly NumericFeatures[] {
  const features: NumericFeatures[] = [];
  let left: readonly Axis[] | undefined;
  let right: readonly Axis[] | undefined;
  for (const { site, x, y, z } of motion) {
    const axes = [axisOf(x), axisOf(y), axisOf(z)] as const;
    if (site === 'left_wrist') left = axes;
    if (site === 'right_wrist') right = axes;
    features.push({ source: site, values: siteValues(axes[0], axes[1], axes[2]) });
  }
  if (left && right) {
    const values: number[] = [];
    for (const a of left) for (const b of right) values.push(correlation(a, b));
    features.push({ source: 'wrists', values });
  }
  if (environment) {
    const values = ENVIRONMENT_FEATURES.map((name) => environment[name] ?? Number.NaN);
    features.push({ source: 'environment', values });
  }
  if (audio) features.push({ source: 'audio', values: AUDIO_FEATURES.map((name) => audio[name]) });
  // It is kept for a second or for a whole lesson, and a copy has no spare capacity.
  return features.length > 0 ? features.slice() : NONE;
}
