import type { LabelledTable } from 'pinchoff/formats';
import { extent, fitLine, sum } from 'pinchoff/numerics';
import { thermalVoltage } from 'pinchoff/rf';
import type { DirectValues } from './direct-values.js';
import { leastOn } from './series.js';

interface Point {
  vgs: number;
  vds: number;
  ig: number;
  id: number;
}

/** Vgs = slope ln(Ig / Is) + R Ig. */
interface GateDiode {
  Is: number;
  slope: number;
  R: number;
}

/** What each DC measurement gives, if it was made. */
export interface DcResistances {
  /** Rs + Rch/2, with the drain floating. */
  sourceEnd?: number;
  /** Rd + Rch/2, with the source floating. */
  drainEnd?: number;
  /** With the drain floating, R is Rg + Rs + Rch/3. */
  floatingDiode?: GateDiode;
  /** With the drain at the source's voltage. */
  groundedDiode?: GateDiode;
  /** Rs + Rd, and the channel's resistance at the highest gate voltage. */
  access?: { sum: number; channel: number };
}

/** A terminal floats if it carries less than this share of the gate current. */
const FLOATING = 0.01;
/** The forward gate currents that are used, as a share of the greatest. */
const LEAST_FORWARD = 1e-3;
const LEAST_GATE_CURRENT = 1e-5;
const FEWEST_POINTS = 4;

export function dcResistances(tables: readonly LabelledTable[]): DcResistances {
  const points = tables.filter(({ role }) => role === 'iv' || role === 'gate-iv').flatMap(pointsOf);
  const drainFloats = forward(points.filter(({ ig, id }) => Math.abs(id) < FLOATING * ig));
  const sourceFloats = forward(points.filter(({ ig, id }) => Math.abs(id + ig) < FLOATING * ig));
  const slope = (chosen: Point[], sign: number): number | undefined =>
    chosen.some(({ vds }) => vds !== 0)
      ? sign *
        fitLine(
          chosen.map(({ ig }) => ig),
          chosen.map(({ vds }) => vds),
        ).slope
      : undefined;
  return {
    sourceEnd: slope(drainFloats, 1),
    drainEnd: slope(sourceFloats, -1),
    floatingDiode: gateDiode(drainFloats),
    groundedDiode: gateDiode(forward(points.filter(({ vds }) => vds === 0))),
    access: accessResistance(points),
  };
}

export function seriesFromDc(dc: DcResistances, kelvin: number): DirectValues | undefined {
  const split = splitAccess(dc);
  if (!split) return undefined;
  const { Rs, Rd, Rch, caveat } = split;
  const [source, drain] = [Rs + Rch / 2, Rd + Rch / 2];
  const diode = dc.floatingDiode ?? dc.groundedDiode;
  // The channel under a conducting gate is a tee, with arms -Rch/6, Rch/2 and Rch/2.
  const toGround = dc.floatingDiode ? source : (source * drain) / (source + drain);
  return {
    method: 'dc',
    values: { Rs, Rd, ...(diode && { Rg: diode.R - toGround + Rch / 6 }) },
    others: {
      Rch: { value: Rch, unit: 'ohm' },
      ...(diode && {
        Is: { value: diode.Is, unit: 'A' },
        n: { value: diode.slope / thermalVoltage(kelvin), unit: '' },
      }),
    },
    ...(caveat && { caveat }),
  };
}

function splitAccess({
  sourceEnd,
  drainEnd,
  access,
}: DcResistances): { Rs: number; Rd: number; Rch: number; caveat?: string } | undefined {
  if (sourceEnd !== undefined && drainEnd !== undefined) {
    const Rch = access ? Math.max(0, sourceEnd + drainEnd - access.sum) : 0;
    const caveat = access
      ? undefined
      : "without I-V data, it counts the channel's resistance as Rs and Rd";
    return { Rs: sourceEnd - Rch / 2, Rd: drainEnd - Rch / 2, Rch, caveat };
  }
  if (!access) return undefined;
  const { sum: both, channel: Rch } = access;
  if (sourceEnd !== undefined)
    return { Rs: sourceEnd - Rch / 2, Rd: both - sourceEnd + Rch / 2, Rch };
  if (drainEnd !== undefined) return { Rs: both - drainEnd + Rch / 2, Rd: drainEnd - Rch / 2, Rch };
  const caveat =
    'without floating-terminal data it takes Rs and Rd as equal, and their sum holds only if the channel conducts in proportion to Vgs - Vt';
  return { Rs: both / 2, Rd: both / 2, Rch, caveat };
}

/** What a table does not hold is NaN, which passes no test. */
function pointsOf({ columns, bias }: LabelledTable): Point[] {
  const known: Partial<Record<string, Float64Array>> = columns;
  const length = Object.values(columns).at(0)?.length ?? 0;
  const at = (name: keyof Point, row: number): number => known[name]?.[row] ?? bias[name] ?? NaN;
  return Array.from({ length }, (_, row) => ({
    vgs: at('vgs', row),
    vds: at('vds', row),
    ig: at('ig', row),
    id: at('id', row),
  }));
}

function forward(points: Point[]): Point[] {
  const greatest = extent(points.map(({ ig }) => ig))[1];
  const chosen = points.filter(
    ({ ig, vgs, vds }) => ig > LEAST_FORWARD * greatest && Number.isFinite(vgs + vds),
  );
  const enough = new Set(chosen.map(({ ig }) => ig)).size >= FEWEST_POINTS;
  return enough && greatest > LEAST_GATE_CURRENT ? chosen : [];
}

/** Linear in ln Ig and Ig: R is the slope between what ln Ig leaves of Vgs and of Ig. */
function gateDiode(points: Point[]): GateDiode | undefined {
  if (points.length === 0) return undefined;
  const logs = points.map(({ ig }) => Math.log(ig));
  const beyondLog = (values: number[]): number[] => {
    const { intercept, slope } = fitLine(logs, values);
    return values.map((value, k) => value - intercept - slope * logs[k]);
  };
  const R = fitLine(
    beyondLog(points.map(({ ig }) => ig)),
    beyondLog(points.map(({ vgs }) => vgs)),
  ).slope;
  const { intercept, slope } = fitLine(
    logs,
    points.map(({ vgs, ig }) => vgs - R * ig),
  );
  const Is = Math.exp(-intercept / slope);
  return slope > 0 && Number.isFinite(Is) ? { Is, slope, R } : undefined;
}

/** The on-resistance is Rs + Rd + K / (Vgs - Vt); Vt is where that line is straightest. */
function accessResistance(points: Point[]): DcResistances['access'] {
  const all = onResistances(points);
  const least = extent(all.map(({ ron }) => ron))[0];
  const open = all.filter(({ ron }) => ron < 3 * least);
  if (open.length < FEWEST_POINTS) return undefined;
  const [low, high] = extent(open.map(({ vgs }) => vgs));
  const rons = open.map(({ ron }) => ron);
  const lineAt = (vt: number): { miss: number; sum: number; channel: number } => {
    const x = open.map(({ vgs }) => 1 / (vgs - vt));
    const { intercept, slope } = fitLine(x, rons);
    const miss = sum(x.map((value, k) => (intercept + slope * value - rons[k]) ** 2));
    return { miss, sum: intercept, channel: slope / (high - vt) };
  };
  const span = high - low;
  const best = lineAt(leastOn(low - 2 * span, low - span / 100, (vt) => lineAt(vt).miss));
  return best.sum > 0 && best.channel > 0 ? { sum: best.sum, channel: best.channel } : undefined;
}

/** At each gate voltage that draws no current, Vds / Id carried to Vds = 0 from the lowest two. */
function onResistances(points: Point[]): { vgs: number; ron: number }[] {
  const curves = new Map<number, Point[]>();
  for (const point of points) {
    if (!(point.vds > 0 && point.id > 0) || Math.abs(point.ig) > FLOATING * point.id) continue;
    const curve = curves.get(point.vgs);
    if (curve) curve.push(point);
    else curves.set(point.vgs, [point]);
  }
  return [...curves].flatMap(([vgs, curve]) => {
    const lowest = curve.sort((first, second) => first.vds - second.vds).slice(0, 2);
    const ratios = lowest.map(({ vds, id }) => vds / id);
    const ron = fitLine(
      lowest.map(({ vds }) => vds),
      ratios,
    ).intercept;
    // In saturation the ratio grows as Vds does, and carries to nothing.
    return ron > ratios[0] / 2 && Number.isFinite(vgs) ? [{ vgs, ron }] : [];
  });
}
