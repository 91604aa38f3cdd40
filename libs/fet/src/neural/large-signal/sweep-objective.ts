import type { Shell } from '../../small-signal/elements.js';
import type { Learner } from '../training/learner.js';
import { type Objective, type Rows, tempered } from '../training/loss.js';
import { type ColumnGroup, denseColumns } from '../training/normal-equations.js';
import { type Adjustable, type Linearised, SLOPE_NAMES, SLOPES } from './admittance.js';
import { LAG_NAMES, type Lags } from './device.js';
import { inputsOf, linearised, type RfPoint } from './points.js';
import { SweepMisfit } from './sweep-misfit.js';

/**
 * A sweep's errors are mostly alike from one frequency to the next, so it counts as no more
 * than this many measurements.
 */
export const WORTH_OF_A_SWEEP = 64;
const LEAST_S_ERROR = 3e-4;

/** A learner's scalars are the logarithms of the lags, over their first values. */
export function lagsIn({ weights, firstScalar }: Learner, first: Lags): Lags {
  const lags = { ...first };
  LAG_NAMES.forEach((name, k) => (lags[name] *= Math.exp(weights[firstScalar + k])));
  return lags;
}

/** The S error of the whole circuit, over some biases. */
export function sweepObjective(
  learner: Learner,
  points: readonly RfPoint[],
  { shell, lags: firstLags }: { shell: Shell; lags: Lags },
  importance: number,
): Objective {
  const misfits = points.map(({ measured, weight }) => new SweepMisfit(measured, shell, weight));
  // The largest networks come first, since later rows of a triangular factor leave them out.
  const slopes = SLOPE_NAMES.filter((name) => learner.has(SLOPES[name].network));
  const names: Adjustable[] = [...slopes, ...LAG_NAMES];
  const networks = [...new Set(slopes.map((name) => SLOPES[name].network))].map((network) => ({
    sites: learner.sites(network, inputsOf(network, points), true),
    own: slopes.filter((name) => SLOPES[name].network === network),
  }));
  let last: ({ weights: Float64Array } & ReturnType<typeof tempered>) | undefined;

  function linearisedDevices(): Linearised[] {
    const lags = lagsIn(learner, firstLags);
    const devices = points.map((point) => linearised(point, lags));
    for (const { sites, own } of networks) {
      for (const name of own) {
        sites.read(SLOPES[name].by).forEach((value, k) => (devices[k][name] = value));
      }
    }
    return devices;
  }

  function errors(): ReturnType<typeof tempered> {
    if (last?.weights !== learner.weights) {
      const each = linearisedDevices().map((device, k) =>
        Math.sqrt(misfits[k].squaredError(device)),
      );
      last = { weights: learner.weights, ...tempered(Float64Array.from(each), LEAST_S_ERROR) };
    }
    return last;
  }

  function linearise(): Rows[] {
    const lags = lagsIn(learner, firstLags);
    const { trust } = errors();
    const condensed = linearisedDevices().map((device, k) => misfits[k].condense(device, names));
    return names.map((_, row) => {
      const on = (name: Adjustable, scale: number = 1): Float64Array => {
        const column = names.indexOf(name);
        return Float64Array.from(
          condensed.map(({ factor }, k) => scale * trust[k] * factor[row][column]),
        );
      };
      const ofNetworks = networks
        .filter(({ own }) => own.some((name) => names.indexOf(name) >= row))
        .map(({ sites, own }): ColumnGroup => {
          if (SLOPES[own[0]].by === undefined) return sites.columns({ onValue: on(own[0]) });
          return sites.columns({ onSlopes: own.map((name) => on(name)) });
        });
      const ofLags = LAG_NAMES.map((name) => on(name, lags[name]));
      return {
        residuals: Float64Array.from(
          condensed.map(({ residuals }, k) => trust[k] * residuals[row]),
        ),
        columns: [...ofNetworks, denseColumns(learner.space, learner.firstScalar, ofLags)],
      };
    });
  }

  const meanSquare = (): number => errors().meanSquare;
  const evidence = importance * WORTH_OF_A_SWEEP * points.length;
  return { evidence, count: points.length, floor: LEAST_S_ERROR, meanSquare, linearise };
}
