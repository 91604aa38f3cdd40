import type { Model } from 'pinchoff/circuit';
import type { Warning } from 'pinchoff/core';
import {
  type BiasedFet,
  biasedFet,
  type DeviceData,
  DEVICE_SWEEP_ROLES,
  ELEMENT_NAMES,
  elementUnit,
  type ElementValues,
  INTRINSIC_NAMES,
  isSameBias,
  SHELL_NAMES,
  type SmallSignalExtraction,
} from 'pinchoff/fet';
import type { LabelledSweep } from 'pinchoff/formats';
import { spanOf, USUAL_BAND } from 'pinchoff/cards';
import type { Bias } from 'pinchoff/rf';
import type { DeviceResult } from '../result.js';
import { smallSignalResult } from '../small-signal/device-result.js';

/** A device's small-signal circuit at each bias, wherever it came from. */
export interface Circuits {
  fets: BiasedFet[];
  /** With a bias for each of `fets`, and no noise yet. */
  result: DeviceResult;
  notes: string[];
  warnings: Warning[];
}

export interface LinearCircuits extends Circuits {
  shell: ElementValues;
  /** For each of `fets`; it names the optional elements that the circuit has. */
  intrinsic: ElementValues[];
  band: readonly [number, number];
}

export function ownSweeps({ measurements }: DeviceData): { sweep: LabelledSweep; file: string }[] {
  return measurements.flatMap(({ file, sweeps }) =>
    sweeps
      .filter(
        ({ role, z0 }) =>
          (DEVICE_SWEEP_ROLES as readonly string[]).includes(role) && z0.length === 2,
      )
      .map((sweep) => ({ sweep, file })),
  );
}

export function extractedCircuits(
  device: DeviceData,
  extraction: SmallSignalExtraction,
  ambient: number,
): LinearCircuits {
  const { shell, biases, band, notes, warnings } = extraction;
  return {
    fets: biases.map(({ intrinsic, sweep, file, estimates }) =>
      biasedFet({ ...shell, ...intrinsic }, { bias: sweep.bias, sweep, file, estimates, ambient }),
    ),
    result: smallSignalResult(device.name, extraction),
    intrinsic: biases.map(({ intrinsic }) => intrinsic),
    ...{ shell, band, notes, warnings },
  };
}

/** An earlier linear model's circuits: in the order of the measured sweeps, then the others. */
export function earlierCircuits(device: DeviceData, model: Model, ambient: number): LinearCircuits {
  const defaults = Object.fromEntries(
    model.circuit.parameters.map(({ name, value }) => [name, value]),
  );
  const only = (names: readonly string[], values: Record<string, number>): ElementValues =>
    Object.fromEntries(Object.entries(values).filter(([name]) => names.includes(name)));
  const shell = only(SHELL_NAMES, defaults);
  const known = [{ bias: model.bias, values: {} }, ...model.variants].map(
    ({ bias = {}, values }) => ({
      bias,
      intrinsic: only(INTRINSIC_NAMES, { ...defaults, ...values }),
    }),
  );
  const sweeps = ownSweeps(device);
  // The sweeps are mostly those that the model was fitted to, and then need no search.
  const keyOf = ({ vgs, vds, id }: Bias): string => [vgs, vds, id].join();
  const byBias = new Map(known.map((one) => [keyOf(one.bias), one]));
  const matched = sweeps.flatMap((measured) => {
    const { bias } = measured.sweep;
    const exact = byBias.get(keyOf(bias));
    const own =
      exact && isSameBias(exact.bias, bias)
        ? exact
        : known.find((one) => isSameBias(one.bias, bias));
    return own ? [{ own, measured }] : [];
  });
  const used = new Set(matched.map(({ own }) => own));
  const all = [
    ...matched,
    ...known.filter((own) => !used.has(own)).map((own) => ({ own, measured: undefined })),
  ];
  const fets = all.map(({ own, measured }) =>
    biasedFet(
      { ...shell, ...own.intrinsic },
      { bias: { ...own.bias, ...measured?.sweep.bias }, ...measured, ambient },
    ),
  );
  const inherited = (values: ElementValues): DeviceResult['parameters'] =>
    Object.fromEntries(
      ELEMENT_NAMES.flatMap((name) => {
        const value = values[name];
        return value === undefined
          ? []
          : [
              [
                name,
                {
                  value,
                  stdError: 0,
                  unit: elementUnit(name),
                  determined: true,
                  note: 'from the earlier model',
                },
              ],
            ];
      }),
    );
  const intrinsic = all.map(({ own }) => own.intrinsic);
  return {
    fets,
    result: bareResult(device.name, fets, inherited(shell), (k) => inherited(intrinsic[k])),
    notes: ['The circuit is that of the earlier model.'],
    warnings: [],
    ...{ shell, intrinsic, band: spanOf(model, 'frequency') ?? USUAL_BAND },
  };
}

/** For circuits that were not fitted in this run. */
export function bareResult(
  name: string,
  fets: readonly BiasedFet[],
  parameters: DeviceResult['parameters'] = {},
  parametersAt: (bias: number) => DeviceResult['parameters'] = () => ({}),
): DeviceResult {
  const biases = fets.map(({ bias, file, sweep }, k) => ({
    ...bias,
    file,
    role: sweep?.role,
    parameters: parametersAt(k),
  }));
  return { name, status: 'converged', errors: {}, parameters, biases };
}
