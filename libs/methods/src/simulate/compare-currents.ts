import { type OperatingPoint, operatingPoint } from 'pinchoff/circuit';
import type { ProgressListener } from 'pinchoff/core';
import type { LabelledTable, Measurement } from 'pinchoff/formats';
import { extent, spread, sum } from 'pinchoff/numerics';
import { series } from '../plot.js';
import type { Comparison } from './comparison.js';
import { ivPlot } from './iv.js';
import { solveEach } from './points.js';
import type { Subject } from './subject.js';

interface Row {
  /** By pin. */
  voltages: Record<string, number>;
  measured: number;
  temperature?: number;
}

/** The drain current of a FET, or the current of a diode, against every I-V table. */
export function compareCurrents(
  subject: Subject,
  measurements: readonly Measurement[],
  progress: ProgressListener,
): Comparison {
  const { model, name, ambient, kind, ports } = subject;
  const rows = measurements.flatMap(({ tables, labels }) =>
    tables.flatMap((table) =>
      rowsOf(subject, table).map((row) => ({ ...row, temperature: labels.temperature })),
    ),
  );
  const section = `${name}: against the measurements`;
  const pin = ports[ports.length - 1];
  let near: OperatingPoint | undefined;
  const { solved, warnings } = solveEach(
    section,
    rows,
    progress,
    ({ voltages, measured, temperature }) => {
      near = operatingPoint(
        model.circuit,
        { ...ambient, voltages, temperature: temperature ?? ambient.temperature },
        near,
      );
      return { voltages, measured, modelled: near.currents[pin] };
    },
  );
  const size = sum(solved.map(({ measured }) => measured ** 2));
  if (!(size > 0)) return { warnings };
  const misses = solved.map(({ measured, modelled }) => Math.abs(modelled - measured));
  const errors = {
    current: Math.sqrt(sum(misses.map((miss) => miss ** 2)) / size),
    currentWorst: extent(misses)[1] / extent(solved.map(({ measured }) => Math.abs(measured)))[1],
  };
  if (kind === 'fet') {
    const [points, line] = (['measured', 'modelled'] as const).map((which) =>
      solved.map((row) => ({ vgs: row.voltages.g, vds: row.voltages.d, id: row[which] })),
    );
    return { errors, warnings, plots: [ivPlot('Drain current', section, 'vds', { points, line })] };
  }
  const drawn = spread(
    solved.toSorted((a, b) => a.voltages[pin] - b.voltages[pin]),
    401,
  );
  const volts = drawn.map(({ voltages }) => voltages[pin]);
  const curves = (['measured', 'modelled'] as const).map((which, k) =>
    series(
      'Current',
      k ? 'line' : 'points',
      volts,
      drawn.map((row) => Math.abs(row[which]) || NaN),
    ),
  );
  const [x, y] = [
    { label: 'Voltage', unit: 'V' },
    { label: 'Current', unit: 'A', log: true },
  ];
  return {
    errors,
    warnings,
    plots: [{ kind: 'xy', title: 'Current', section, x, y, series: curves }],
  };
}

function rowsOf({ kind, ports }: Subject, { role, columns, bias }: LabelledTable): Row[] {
  if (kind === 'linear' || role !== (kind === 'diode' ? 'diode-iv' : 'iv')) return [];
  const given: Partial<Record<string, Float64Array>> = columns;
  const rows = Array.from(
    (kind === 'diode' ? given.current : given.id) ?? [],
    (measured, k): Row => {
      if (kind === 'diode')
        return { measured, voltages: { [ports[0]]: given.voltage?.[k] ?? NaN } };
      const [g, d] = [given.vgs?.[k] ?? bias.vgs ?? NaN, given.vds?.[k] ?? bias.vds ?? NaN];
      // The model has no body pin.
      return { measured: given.vbs?.[k] ? NaN : measured, voltages: { g, d } };
    },
  );
  return rows.filter(({ measured, voltages }) =>
    Number.isFinite(measured + sum(Object.values(voltages))),
  );
}
