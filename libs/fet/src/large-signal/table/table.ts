import { type Estimate, InputError, type ProgressListener } from 'pinchoff/core';
import { expression, median } from 'pinchoff/numerics';
import { equationsOf, surroundings } from '../assemble.js';
import { gateRequest } from '../candidate.js';
import { gateOf } from '../compact.js';
import { drainPoints, levels, thinnedData } from '../data.js';
import { type Dispersion, hasBranch, hasSource, trapTime } from '../dispersion.js';
import { type Fet, VDS, VGS } from '../equations.js';
import { estimatesOfFet } from '../estimates.js';
import type { ChargeFeatures } from '../features.js';
import { fitFet } from '../fit/fit.js';
import { intrinsicVoltages } from '../intrinsic.js';
import { declarer, type FetParameter, fixed, positive } from '../parameters.js';
import { isSameTemperature, type PreparedFet } from '../prepare.js';
import { FetResponse } from '../score.js';
import { constrained, gateModelOf, type LargeSignalSettings } from '../settings.js';
import { type ChannelSample, currentTable } from './current-table.js';
import { RfProblem, type RfSample } from './rf-problem.js';
import { rfTables } from './rf-tables.js';
import { axesOver, Surface } from './surface.js';

export interface TableFit {
  fet: Fet;
  /** The span of the current's table, in intrinsic volts. */
  span: { vgs: [number, number]; vds: [number, number] };
  /** Its second source is a table too. */
  dispersion: Dispersion;
  /** Of what surrounds the tables. */
  parameters: Record<string, Estimate>;
}

const FEWEST_LEVELS = 4;
const MOST_CHARGE_INTERVALS = { vgs: 14, vds: 10 };
const MOST_SWEEPS = 1000;
const WORTH_HAVING = 0.9;

/** Splines of current and charge over the intrinsic voltages, at the nominal temperature. */
export function fitTable(
  prepared: PreparedFet,
  settings: LargeSignalSettings,
  progress: ProgressListener,
): TableFit {
  requireGrid(prepared);
  const during = (fraction: number, message: string) => (): void => progress({ fraction, message });
  const { features, floors, chargeFeatures } = prepared;
  const { fet: outer, estimates } = gateAndShell(prepared, settings, during(0, 'fitting the gate'));
  const { current, surface } = currentTable(
    channelSamples(prepared, outer),
    features,
    floors.id,
    during(0.1, 'fitting the table of current'),
  );
  const fet = { ...outer, equations: { ...outer.equations, ids: current(VGS, VDS) } };
  const span: TableFit['span'] = {
    vgs: [surface.gate.low, surface.gate.high],
    vds: [0, surface.drain.high],
  };

  const tick = during(0.4, 'fitting the tables of charge');
  const whole = chargeFeatures
    ? withCharges(fet, prepared, chargeFeatures, settings, tick)
    : { fet, dispersion: 'none' as const };
  return { ...whole, span, parameters: described(whole.fet, estimates, prepared) };
}

/** The tables trade freely against the parasitics, so only the extraction can say how sure those are. */
function described(
  { parameters }: Fet,
  gate: Record<string, Estimate>,
  { smallSignal }: PreparedFet,
): Record<string, Estimate> {
  const entries = parameters.map(({ name, value, unit, part }): [string, Estimate] => {
    if (part === 'gate') return [name, gate[name]];
    const extracted = smallSignal?.estimates[name];
    if (!extracted) {
      return [
        name,
        { value, unit, stdError: 0, determined: false, note: 'not told apart from the tables' },
      ];
    }
    return [
      name,
      { ...extracted, value, stdError: Math.hypot(extracted.stdError, value - extracted.value) },
    ];
  });
  return Object.fromEntries(entries);
}

function requireGrid({ name, data }: PreparedFet): void {
  const driven = drainPoints(data).filter(({ vds }) => vds !== 0);
  const [gates, drains] = (['vgs', 'vds'] as const).map(
    (v) => levels(driven.map((p) => p[v])).length,
  );
  if (Math.min(gates, drains) >= FEWEST_LEVELS) return;
  throw new InputError(
    `a table needs drain currents at ${FEWEST_LEVELS} gate voltages and ${FEWEST_LEVELS} drain voltages, and ${name} has them at ${gates} and ${drains}: measure more biases, or choose a compact model`,
  );
}

/** A transistor with no channel yet. */
function gateAndShell(
  prepared: PreparedFet,
  settings: LargeSignalSettings,
  tick: () => void,
): { fet: Fet; estimates: Record<string, Estimate> } {
  const parameters: FetParameter[] = [];
  const ids = expression(0);
  const equations = equationsOf({
    ids,
    ...gateOf(prepared, { gate: gateModelOf(prepared, settings) }, ids, parameters),
    ...surroundings(prepared, parameters),
  });
  const fet = constrained({ equations, parameters }, settings);
  // Without a channel there is no drop across Rs and Rd, so it is taken out of the data instead.
  const points = prepared.data.points.flatMap((point) => {
    const idle = point.vds === 0 && point.origin === 'gate-iv';
    const inside = intrinsicVoltages({ ...point, ig: 0 }, prepared.shell);
    return point.ig === undefined ? [] : [idle ? point : { ...point, ...inside, id: undefined }];
  });
  const data = thinnedData({ points, sweeps: [] }, { points: 1000, sweeps: 0, frequencies: 0 });
  const request = gateRequest(data);
  const fitted = fitFet(fet, prepared, { ...request, tick }).fet;
  return { fet: fitted, estimates: estimatesOfFet(fitted, prepared, request) };
}

function channelSamples(prepared: PreparedFet, outer: Fet): ChannelSample[] {
  const { data, split, shell, nominal, intrinsic } = prepared;
  const heldOut = new Set<unknown>([...split.heldOut.points, ...split.heldOut.sweeps]);
  const gate = new FetResponse(outer);
  const currents = data.points.flatMap((point) => {
    const { id, origin, conditions } = point;
    if (id === undefined || origin === 'gate-iv' || !isSameTemperature(conditions, nominal))
      return [];
    const inside = intrinsicVoltages(point, shell);
    // What the gate passes to the drain is no part of the channel's current.
    const leaked = gate.currents({ ...inside, conditions }).id;
    return [{ ...inside, id: id - leaked, pins: point, heldOut: heldOut.has(point) }];
  });
  const conductances = data.sweeps.flatMap((sweep, k) => {
    const { vgs, gds } = intrinsic[k];
    const usable = sweep.vds === 0 && sweep.measured.role !== 'pinchoff';
    const unmeasured = drainPoints(data)[0].origin === 'sweep';
    return usable && unmeasured ? [{ vgs, vds: 0, id: 0, gds, pins: sweep, heldOut: false }] : [];
  });
  return [...currents, ...conductances];
}

function withCharges(
  channel: Fet,
  prepared: PreparedFet,
  base: ChargeFeatures,
  settings: LargeSignalSettings,
  tick: () => void,
): Pick<TableFit, 'fet' | 'dispersion'> {
  const samples = rfSamples(prepared);
  const axes = axesOver(
    samples.map(({ elements }) => elements),
    samples.map(({ sweep }) => sweep),
    1 / prepared.features.alpha,
    MOST_CHARGE_INTERVALS,
  );
  const coulombs = base.cgsOn * (axes[0].voltageAt(1) - axes[0].low);
  const richest = prepared.heating.lags ? 'both' : 'source';
  const choices =
    settings.dispersion === 'auto' ? (['none', richest] as const) : [settings.dispersion];
  const fits = choices.map((dispersion) => {
    const fet = constrained(beneathTables(channel, prepared, base, dispersion), settings);
    const surface = new Surface(...axes, hasSource(dispersion) ? 3 : 2);
    return {
      dispersion,
      tables: rfTables(fet, new RfProblem(fet, surface, coulombs, samples), base, tick),
    };
  });
  const { dispersion, tables } = fits.reduce((plain, richer) =>
    richer.tables.heldOutError < WORTH_HAVING * plain.tables.heldOutError ? richer : plain,
  );
  return { fet: tables.finish(), dispersion };
}

/** The channel with constant capacitances, to which the tables add, and the dispersion's elements. */
function beneathTables(
  channel: Fet,
  prepared: PreparedFet,
  base: ChargeFeatures,
  dispersion: Dispersion,
): Fet {
  const parameters = [...channel.parameters];
  const declare = declarer(parameters, 'dispersion');
  const seconds = trapTime(prepared).value;
  const ohms = 1 / Math.max(median(prepared.intrinsic.map(({ gds }) => gds)) / 2, 1e-9);
  const equations = {
    ...channel.equations,
    qgs: VGS.mul(base.cgsOn),
    qgd: VGS.sub(VDS).mul(base.cgdSaturated),
    qds: VDS.mul(base.cds),
    ...(hasSource(dispersion) && declare({ tauTrap: fixed(seconds, 's') })),
    ...(hasBranch(dispersion) &&
      declare({ Rc: positive(ohms, 'ohm', ohms / 4), Crf: fixed(seconds / ohms, 'F') })),
  };
  return { equations, parameters };
}

/** A lone sweep far below pinch-off would take knots from where they are needed. */
function rfSamples({ name, data, split, intrinsic, nominal, features }: PreparedFet): RfSample[] {
  const heldOut = new Set(split.heldOut.sweeps);
  const stride = Math.ceil(data.sweeps.length / MOST_SWEEPS);
  const samples = data.sweeps
    .map((sweep, k) => ({ sweep, elements: intrinsic[k], heldOut: heldOut.has(sweep) }))
    .filter(({ sweep }) => sweep.sound && isSameTemperature(sweep.conditions, nominal))
    .filter(({ sweep, elements }) => sweep.vds !== 0 || elements.vgs >= features.vgsLow - 1e-3)
    .filter((_, k) => k % stride === 0);
  const driven = samples.map(({ sweep }) => sweep).filter(({ vds }) => vds > 0);
  const [gates, drains] = (['vgs', 'vds'] as const).map(
    (v) => levels(driven.map((p) => p[v])).length,
  );
  if (gates < 3 || drains < 2) {
    throw new InputError(
      `a table of charges needs S-parameters at 3 gate voltages and 2 drain voltages above zero, and ${name} has them at ${gates} and ${drains}: measure more biases, or choose a compact model`,
    );
  }
  return samples;
}
