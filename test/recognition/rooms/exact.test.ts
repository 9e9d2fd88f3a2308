import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Chain } from '../../../src/recognition/rooms/chmm/chain.js';
import { UNTAUGHT } from '../../../src/recognition/rooms/chmm/parameters.js';
import { ResidentBelief } from '../../../src/recognition/rooms/chmm/resident-belief.js';
import { quietAt, SensorReader, Visitor } from '../../../src/recognition/rooms/chmm/sensor.js';
import { type SparseTransitions, StateSpace } from '../../../src/recognition/rooms/chmm/state-space.js';
import { Trellis } from '../../../src/recognition/rooms/chmm/trellis.js';
import { UNTAUGHT_ROOMS } from '../../../src/recognition/rooms/methods.js';
import { Random } from '../../../src/util/random.js';
import { type Doing, homeOf, sceneMaker } from '../../support/room-scenes.js';

const range = (length: number) => Array.from({ length }, (_, i) => i);
const sum = (values: number[]) => values.reduce((a, b) => a + b, 0);
const product = (values: number[]) => values.reduce((a, b) => a * b, 1);
const tuples = (size: number, count: number): number[][] =>
  count === 0 ? [[]] : tuples(size, count - 1).flatMap((head) => range(size).map((last) => [...head, last]));

function matrixOf({ first, to, probability }: SparseTransitions) {
  const matrix = range(first.length - 1).map(() => Array(first.length - 1).fill(0));
  for (const from of matrix.keys())
    for (let edge = first[from]; edge < first[from + 1]; edge++) matrix[from][to[edge]] += probability[edge];
  return matrix;
}

/** The forward filter over every joint state of all residents, with no pairing and no pruning. */
function exactFilter(home: ReturnType<typeof homeOf>) {
  const space = new StateSpace(home, UNTAUGHT);
  const chains = home.residents.map(() => new Chain(space));
  const sensors = space.sensors.map(({ name, views }) => ({
    views,
    reader: new SensorReader(name),
    visitor: new Visitor(),
  }));
  const joint = tuples(space.states, chains.length);
  const first = new ResidentBelief(0, space, undefined, 0).belief;
  let belief = joint.map((states) => product(states.map((state) => first[state])));
  return ({ window, postures }: ReturnType<ReturnType<typeof sceneMaker>>) => {
    const signals = sensors.map(({ views, reader, visitor }) => {
      const signal = reader.read(window);
      return { ...signal, views, visitorQuiet: visitor.quiet(signal.phase) };
    });
    for (const [i, chain] of chains.entries()) {
      chain.prepare(
        window.residents[i].motion,
        postures[i].label,
        signals,
        new Float64Array(space.rooms.length).fill(1),
      );
      const [matrix, stride, before] = [matrixOf(chain.transitions), space.states ** (chains.length - 1 - i), belief];
      belief = joint.map((states, cell) => {
        const arriving = matrix.map((row, from) => before[cell + (from - states[i]) * stride] * row[states[i]]);
        return sum(arriving) * chain.likelihood[states[i]];
      });
    }
    for (const [index, signal] of signals.entries()) {
      const own = chains.map((chain) => chain.quietFor(signal));
      const alone = quietAt(UNTAUGHT.responses[signal.phase].alone);
      const quiet = joint.map((states) => alone * product(states.map((state, i) => own[i][state])));
      sensors[index].visitor.update(signal, sum(belief.map((mass, cell) => mass * quiet[cell])) / sum(belief));
      if (signal.fired) belief = belief.map((mass, cell) => mass * (1 - quiet[cell] * signal.visitorQuiet));
    }
    const total = sum(belief);
    belief = belief.map((mass) => mass / total);
    return (resident: number, room: string) =>
      sum(belief.filter((_, cell) => space.rooms[space.placeOf(joint[cell][resident])] === room));
  };
}

/** How far each live confidence lies from the exact probability of the same room, as residents wander at random. */
function errorsOf(count: number, seed: number, isLiveOnly = false) {
  const random = new Random(seed);
  const home = homeOf(range(count).map(String), ['den']);
  const [recognizer, exact, next] = [
    UNTAUGHT_ROOMS.createRecognizer(home, isLiveOnly),
    exactFilter(home),
    sceneMaker(home),
  ];
  const rooms = home.residents.map(() => 'hall');
  return range(10).flatMap(() => {
    const doings = rooms.map(() => random.pick<Doing>(['sit', 'stand', 'walk']));
    for (const [i, doing] of doings.entries()) if (doing === 'walk') rooms[i] = random.pick(['hall', 'den']);
    return range(5).flatMap(() => {
      const scene = next(
        doings,
        rooms.filter((_, i) => doings[i] !== 'sit' && random.chance(0.3)),
      );
      const probabilityOf = exact(scene);
      const verdicts = recognizer.observe(scene);
      return verdicts.flatMap(({ label, confidence }, i) =>
        label === 'unknown' ? [] : Math.abs(confidence - probabilityOf(i, label)),
      );
    });
  });
}

describe('against exact joint inference', () => {
  it.each([1, 2])('the filter is exact for %i', (count) => {
    const errors = range(5).flatMap((seed) => errorsOf(count, seed));
    expect(errors.length).toBeGreaterThan(150 * count);
    expect(Math.max(...errors)).toBeLessThan(1e-4);
  });

  it.each([1, 2, 3])('the filter is the same for %i when no best path is followed', (count) => {
    expect(errorsOf(count, 1, true)).toEqual(errorsOf(count, 1));
  });

  it('the filter is close for three', () => {
    const errors = range(3).flatMap((seed) => errorsOf(3, seed));
    expect(errors.length).toBeGreaterThan(300);
    expect(sum(errors) / errors.length).toBeLessThan(0.05);
  });

  it('the Viterbi path is the best of all joint paths', () => {
    const [rows, columns, seconds] = [3, 2, 4];
    fc.assert(
      fc.property(fc.nat(), (seed) => {
        const random = new Random(seed);
        const draw = (length: number) => Float64Array.from(range(length), () => random.between(0.05, 1));
        const stepOf = (size: number) => ({
          likelihood: draw(size),
          quiet: draw(size),
          transitions: {
            first: Int32Array.from(range(size + 1), (state) => state * size),
            to: Int32Array.from(range(size * size), (edge) => edge % size),
            probability: draw(size * size),
            door: new Uint8Array(size * size).fill(1),
          },
        });
        const [priorA, priorB] = [draw(rows), draw(columns)];
        const steps = range(seconds).map(() => [stepOf(rows), stepOf(columns)] as const);
        const paths = [[], []];
        const trellis = new Trellis(priorA, priorB, (_, states) => states.map((state, i) => paths[i].push(state)));
        for (const [second, [a, b]] of steps.entries()) {
          trellis.advance(1000 * second, a, b);
          trellis.weigh(1, -0.9, a.quiet, b.quiet);
          trellis.normalize(new Float64Array(rows), new Float64Array(columns));
        }
        let best = { score: 0, paths: [] as number[][] };
        for (const one of tuples(rows, seconds + 1)) {
          for (const two of tuples(columns, seconds + 1)) {
            const factors = steps.map(([a, b], t) => {
              const [i, j] = [one[t + 1], two[t + 1]];
              const moves =
                a.transitions.probability[one[t] * rows + i] * b.transitions.probability[two[t] * columns + j];
              return moves * a.likelihood[i] * b.likelihood[j] * (1 - 0.9 * a.quiet[i] * b.quiet[j]);
            });
            const score = priorA[one[0]] * priorB[two[0]] * product(factors);
            if (score > best.score) best = { score, paths: [one.slice(1), two.slice(1)] };
          }
        }
        trellis.flush();
        expect(paths).toEqual(best.paths);
      }),
      { numRuns: 20 },
    );
  });
});
