import { type OperatingPoint, operatingPoint } from 'pinchoff/circuit';
import type { ProgressListener } from 'pinchoff/core';
import type { LabelledTable, Measurement } from 'pinchoff/formats';
import { extent, spread, sum } from 'pinchoff/numerics';
import { type Plot, series } from '../plot.js';
import { type Comparison, comparisonSection } from './comparison.js';
import { ivPlot } from './iv.js';
import { solveEach } from './points.js';
import type { Subject } from './subject.js';

/** For each role: the column of its current, and the name of its error. */
const CURRENTS = {
  iv: { column: 'id', error: 'current' },
  'gate-iv': { column: 'ig', error: 'gateCurrent' },
  'diode-iv': { column: 'current', error: 'current' },
} as const;
type CurrentRole = keyof typeof CURRENTS;

const MOST_DRAWN = 401;

interface Row {
  /** By pin. */
  voltages: Record<string, number>;
  measured: number;
  temperature?: number;
}

type Compared = Row & { modelled: number };

/** The model's current against that in every table of one role. */
export function compareCurrents(
  role: CurrentRole,
  subject: Subject,
  measurements: readonly Measurement[],
  progress: ProgressListener,
): Comparison {
  const { model, ambient, ports } = subject;
  const rows = measurements.flatMap(({ tables, labels: { temperature = ambient.temperature } }) =>
    tables
      .filter((table) => table.role === role)
      .flatMap((table) => rowsOf(role, table, ports[0]))
      .map((row) => ({ ...row, temperature })),
  );
  const section = comparisonSection(subject);
  const pin = role === 'iv' ? 'd' : ports[0];
  let near: OperatingPoint | undefined;
  const { solved, warnings } = solveEach(section, rows, progress, (row): Compared => {
    near = operatingPoint(model.circuit, { ...ambient, ...row }, near);
    return { ...row, modelled: near.currents[pin] };
  });
  const sizes = solved.map(({ measured }) => Math.abs(measured));
  const misses = solved.map(({ measured, modelled }) => Math.abs(modelled - measured));
  const norm = (values: number[]): number => Math.sqrt(sum(values.map((value) => value ** 2)));
  if (!(norm(sizes) > 0)) return { warnings };
  const { error } = CURRENTS[role];
  const errors = {
    [error]: norm(misses) / norm(sizes),
    [`${error}Worst`]: extent(misses)[1] / extent(sizes)[1],
  };
  const plot = role === 'iv' ? drainPlot(section, solved) : junctionPlot(section, solved, pin);
  return { errors, warnings, plots: [plot] };
}

function rowsOf(role: CurrentRole, { columns, bias }: LabelledTable, anode: string): Row[] {
  const given: Partial<Record<string, Float64Array>> = columns;
  const voltagesAt = (k: number): Row['voltages'] =>
    role === 'diode-iv'
      ? { [anode]: given.voltage?.[k] ?? NaN }
      : {
          g: given.vgs?.[k] ?? bias.vgs ?? NaN,
          d: given.vds?.[k] ?? bias.vds ?? (role === 'gate-iv' ? 0 : NaN),
        };
  return Array.from(given[CURRENTS[role].column] ?? []).flatMap((measured, k) => {
    const voltages = voltagesAt(k);
    // The model has no body pin.
    const usable = !given.vbs?.[k] && Number.isFinite(measured + sum(Object.values(voltages)));
    return usable ? [{ measured, voltages }] : [];
  });
}

function drainPlot(section: string, rows: readonly Compared[]): Plot {
  const [points, line] = (['measured', 'modelled'] as const).map((which) =>
    rows.map((row) => ({ vgs: row.voltages.g, vds: row.voltages.d, id: row[which] })),
  );
  return ivPlot('Drain current', section, 'vds', { points, line });
}

function junctionPlot(section: string, rows: readonly Compared[], pin: string): Plot {
  const drawn = spread(
    rows.toSorted((a, b) => a.voltages[pin] - b.voltages[pin]),
    MOST_DRAWN,
  );
  const volts = drawn.map(({ voltages }) => voltages[pin]);
  const sizes = (which: 'measured' | 'modelled'): number[] =>
    drawn.map((row) => Math.abs(row[which]) || NaN);
  return {
    kind: 'xy',
    title: 'Junction current',
    section,
    x: { label: 'Voltage', unit: 'V' },
    y: { label: 'Current', unit: 'A', log: true },
    series: [
      series('Current', 'points', volts, sizes('measured')),
      series('Current', 'line', volts, sizes('modelled')),
    ],
  };
}
