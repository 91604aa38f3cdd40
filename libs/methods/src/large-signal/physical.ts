import { checkModel } from 'pinchoff/cards';
import { DEFAULT_AMBIENT, type Model } from 'pinchoff/circuit';
import { type Estimate, InputError, type ProgressListener } from 'pinchoff/core';
import {
  accessResistances,
  constrained,
  type DeviceData,
  type Fet,
  fetCircuit,
  FetResponse,
  type LargeSignalSettings,
  type Layers,
  offVoltage,
  physicalModel,
  predictedFet,
  type PreparedFet,
  scalable,
  TYPICAL_LAYERS,
} from 'pinchoff/fet';
import { UNNAMED_DEVICE } from 'pinchoff/formats';
import { linspace } from 'pinchoff/numerics';
import type { MethodOutput } from '../method.js';
import { series } from '../plot.js';
import { fetModel, fetProbes, LARGE_SIGNAL_FAMILY } from './cards.js';
import { bestCompact, type DeviceFit } from './compact.js';
import type { LargeSignalOptions } from './options.js';

const PREDICTED = 'physical, predicted from the layers and not fitted';
/** The field that the gap from gate to drain is taken to stand, in volts for each metre. */
const WORKING_FIELD = { gaas: 4e6, gan: 12e6, inp: 2e6 };

/** The user's layers, then the device's own size, then what is typical of the material. */
function layersOf(
  { material, layers: given }: LargeSignalOptions,
  device?: DeviceData,
): { layers: Layers; report: MethodOutput } {
  const { fingers, fingerWidth } = device ?? {};
  const known = { ...(fingers && fingerWidth && { fingers, fingerWidth }), ...given };
  const layers = { ...TYPICAL_LAYERS[material], ...known };
  if (layers.spacerThickness >= layers.barrierThickness) {
    throw new InputError(
      'layers.spacerThickness must be less than layers.barrierThickness, which includes it',
    );
  }
  const name = device?.name ?? UNNAMED_DEVICE;
  const assumed = Object.keys(layers).filter((key) => !(key in known));
  const message = `${name}: values typical of ${material} stand in for layers.${assumed.join(', ')}`;
  const table = {
    ...{ section: 'Layers', title: `${name}: layers, in SI units and electronvolts` },
    columns: ['Quantity', 'Value', 'Source'].map((label) => ({ label })),
    rows: Object.entries(layers).map(([key, value]) => [
      key,
      value,
      key in known ? 'given' : `typical of ${material}`,
    ]),
  };
  return { layers, report: { tables: [table], warnings: assumed.length > 0 ? [{ message }] : [] } };
}

function predictedValues({ parameters }: Fet): Record<string, Estimate> {
  const note = 'from the layers, not from a measurement';
  return Object.fromEntries(
    parameters.map(({ name, value, unit }) => [
      name,
      { value, stdError: 0, unit, determined: false, note },
    ]),
  );
}

/** The physical model of a measured device: calibrated to its data, or only set beside them. */
export function physicalFit(
  { prepared, device }: { prepared: PreparedFet; device: DeviceData },
  options: LargeSignalOptions,
  settings: LargeSignalSettings,
  progress: ProgressListener,
  wrap: (fet: Fet) => Fet,
): DeviceFit {
  const { layers, report } = layersOf(options, device);
  const { temperature } = prepared.nominal;
  if (!options.calibrate) {
    const unscaled = constrained(predictedFet(layers, temperature), settings);
    const fet = wrap(unscaled);
    const model = fetModel(prepared, fet, PREDICTED);
    return {
      fet,
      unscaled,
      model,
      report,
      status: 'converged',
      parameters: predictedValues(unscaled),
    };
  }
  const shell = prepared.smallSignal
    ? prepared.shell
    : { ...prepared.shell, ...accessResistances(layers) };
  const only = { ...settings, currents: [physicalModel(layers, temperature)], charges: [] };
  const fit = bestCompact({ ...prepared, shell }, only, progress, wrap);
  const tables = [...(report.tables ?? []), ...(fit.report.tables ?? [])];
  return { ...fit, report: { ...fit.report, ...report, tables } };
}

/** The physical model with no measurement at all. */
export function prediction(
  options: LargeSignalOptions,
  settings: LargeSignalSettings,
  progress: ProgressListener,
): MethodOutput {
  const { layers, report } = layersOf(options);
  const size = {
    fingers: layers.fingers,
    fingerWidth: layers.fingerWidth,
    temperature: DEFAULT_AMBIENT,
  };
  const unscaled = constrained(predictedFet(layers, size.temperature), settings);
  const fet = scalable(unscaled, size);
  const off = offVoltage(layers);
  const gates = [off - 0.5, Math.max(layers.barrierHeight - 0.35, off + 0.2)] as const;
  const reach = Math.max(WORKING_FIELD[options.material] * layers.drainSpacing, 1);
  const model: Model = {
    ...{ device: UNNAMED_DEVICE, family: LARGE_SIGNAL_FAMILY, title: PREDICTED, variants: [] },
    circuit: fetCircuit(fet, size),
    validity: [
      { quantity: 'vgs', unit: 'V', low: gates[0], high: gates[1] },
      { quantity: 'vds', unit: 'V', low: 0, high: reach },
    ],
  };
  const response = new FetResponse(fet);
  const drains = linspace(0, reach, 61);
  const curves = Array.from(linspace(off, gates[1], 7), (vgs) => {
    const currents = drains.map((vds) => response.currents({ vgs, vds, conditions: size }).id);
    return series(`Vgs = ${vgs.toFixed(2)} V`, 'line', drains, currents);
  });
  const axes = { x: { label: 'Vds', unit: 'V' }, y: { label: 'Id', unit: 'A' } };
  return {
    ...report,
    notes: [`The model is ${PREDICTED}: no measurement has confirmed it.`],
    devices: [
      {
        name: UNNAMED_DEVICE,
        status: 'converged',
        errors: {},
        parameters: predictedValues(unscaled),
        biases: [],
      },
    ],
    models: [
      {
        model,
        sweeps: [],
        probes: fetProbes(model, response, size),
        checks: checkModel(model, { progress }),
      },
    ],
    plots: [
      { kind: 'xy', section: 'DC', title: 'Predicted output curves', ...axes, series: curves },
    ],
  };
}
