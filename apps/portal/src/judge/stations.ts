import { isLinear, type Model, type Variant } from 'pinchoff/circuit';
import type { Schemas } from 'pinchoff/client';
import type { InspectedSweep, Inspection } from 'pinchoff/formats';
import type { BiasResult } from 'pinchoff/methods';
import { linspace } from 'pinchoff/numerics';
import { type Bias, BIAS_NAMES } from 'pinchoff/rf';

/** A bias at which a model can be looked at. */
export interface Station {
  bias: Bias;
  /** Of a linear model; absent at its default bias. */
  variant?: Variant;
  /** What the fit found there, if it was measured. */
  fitted?: BiasResult;
  /** How many earlier stations have the same file and bias. */
  repeat: number;
}

/** Voltages tell biases apart where both have them: a model's currents differ from those measured. */
export function isSameBias(a: Bias, b: Bias): boolean {
  const byVoltage = [a.vgs, a.vds, b.vgs, b.vds].every((volts) => volts !== undefined);
  return BIAS_NAMES.slice(0, byVoltage ? 2 : undefined).every((name) => {
    const [one, other] = [a[name], b[name]];
    return one === undefined || other === undefined ? one === other : Math.abs(one - other) < 1e-9;
  });
}

export function spanOf({ validity }: Model, quantity: string): [number, number] | undefined {
  const range = validity.find((one) => one.quantity === quantity);
  return range && [range.low, range.high];
}

/** Where a model stands at a bias; undefined if it cannot take that bias. */
export function stationAt(model: Model, bias: Bias, place?: number): Station | undefined {
  if (!isLinear(model.circuit)) {
    return bias.vgs === undefined || bias.vds === undefined ? undefined : { bias, repeat: 0 };
  }
  const alike = [undefined, ...model.variants].filter((one) =>
    isSameBias((one ?? model).bias ?? {}, bias),
  );
  if (alike.length === 0) return undefined;
  // Sweeps at one bias, or at none that is known, are told apart by the number in a variant's name.
  const variant = alike.find((one) => one?.name === `b${(place ?? NaN) + 1}`) ?? alike[0];
  return { bias, variant, repeat: 0 };
}

/** The measured biases; failing those, the model's own, or a grid over its valid range. */
export function stationsOf(model: Model, fits: readonly BiasResult[] = []): Station[] {
  if (model.circuit.pins.length < 3) return [];
  const seen = new Map<string, number>();
  const measured = fits.flatMap((fitted, place) => {
    const { file, vgs, vds, ig, id } = fitted;
    const key = JSON.stringify([
      file,
      vgs,
      vds,
      ...(vgs === undefined || vds === undefined ? [ig, id] : []),
    ]);
    const repeat = seen.get(key) ?? 0;
    seen.set(key, repeat + 1);
    const station = stationAt(model, { vgs, vds, ig, id }, place);
    return station ? [{ ...station, fitted, repeat }] : [];
  });
  if (measured.length > 0) return measured;
  if (isLinear(model.circuit)) {
    return [undefined, ...model.variants].map((variant) => ({
      bias: (variant ?? model).bias ?? {},
      variant,
      repeat: 0,
    }));
  }
  const [gates, drains] = ['vgs', 'vds'].map((name) =>
    Array.from(linspace(...(spanOf(model, name) ?? [0, 1]), 6)),
  );
  return drains.flatMap((vds) => gates.map((vgs) => ({ bias: { vgs, vds }, repeat: 0 })));
}

/** A linear model's default bias; for any other, the middle of the valid range. */
export function usualStation(model: Model, stations: readonly Station[]): number {
  if (isLinear(model.circuit))
    return Math.max(
      0,
      stations.findIndex(({ variant }) => !variant),
    );
  const offCentre = (name: 'vgs' | 'vds', bias: Bias): number => {
    const [low, high] = spanOf(model, name) ?? [0, 1];
    return ((bias[name] ?? low) - low) / (high - low || 1) - 0.6;
  };
  const distances = stations.map(({ bias }) =>
    Math.hypot(offCentre('vgs', bias), offCentre('vds', bias)),
  );
  return Math.max(0, distances.indexOf(Math.min(...distances)));
}

export function sweepAt(
  { bias, repeat }: Station,
  { sweeps }: Inspection,
): InspectedSweep | undefined {
  return sweeps.filter((sweep) => sweep.z0.length === 2 && isSameBias(sweep.bias, bias)).at(repeat);
}

/** A job of several steps keeps the files that one step made in a folder of that step's name. */
export function fileOf(
  station: Station | undefined,
  files: readonly Schemas['DataFile'][],
): Schemas['DataFile'] | undefined {
  const wanted = station?.fitted?.file;
  return (
    files.find(({ name }) => name === wanted) ??
    files.find(({ name }) => name.slice(name.indexOf('/') + 1) === wanted)
  );
}
