import { type OperatingPoint, operatingPoint } from 'pinchoff/circuit';
import { engineering, type ProgressListener } from 'pinchoff/core';
import { extent, groupBy, spread } from 'pinchoff/numerics';
import { columnsOf, curves, fullTable } from '../measurement/findings.js';
import type { MethodOutput } from '../method.js';
import { type Plot, series } from '../plot.js';
import { stepsOf } from './options.js';
import { simulatedCsv, solveEach } from './points.js';
import type { Subject } from './subject.js';

export const MOST_CURVES = 9;

export interface IvPoint {
  vgs: number;
  vds: number;
  id: number;
}

export function simulateIv(subject: Subject, progress: ProgressListener): MethodOutput {
  if (subject.kind === 'diode') return simulateDiode(subject, progress);
  const { model, name, options, ambient } = subject;
  const [gates, drains] = [steps(subject, 'vgs', 25), steps(subject, 'vds', 51)];
  const biases = gates.flatMap((vgs) => drains.map((vds) => ({ vgs, vds })));
  let near: OperatingPoint | undefined;
  const { solved, warnings } = solveEach(`${name}: I-V`, biases, progress, (bias) => {
    near = operatingPoint(model.circuit, { ...ambient, bias }, near);
    return { ...bias, id: near.currents.d, ig: near.currents.g };
  });
  const section = `${name}: I-V`;
  const columns = columnsOf(solved, [
    ['Vgs', 'V', ({ vgs }) => vgs],
    ['Vds', 'V', ({ vds }) => vds],
    ['Id', 'A', ({ id }) => id],
    ['Ig', 'A', ({ ig }) => ig],
  ]);
  const given = { vgs: options.gates, vds: options.drains };
  const reached = Object.entries(given).map(
    ([key, { from, to }]) => [key, [from ?? [], to ?? []].flat()] as const,
  );
  return {
    warnings: [...warnings, ...subject.beyondValidity('the I-V', Object.fromEntries(reached))],
    plots: [
      ivPlot('Output curves', section, 'vds', { line: solved }),
      ivPlot('Transfer curves', section, 'vgs', { line: solved }),
    ],
    files: [simulatedCsv(name, 'iv', fullTable('I-V', section, columns))],
  };
}

/** The drain current along one voltage, with a curve for some values of the other. */
export function ivPlot(
  title: string,
  section: string,
  along: 'vgs' | 'vds',
  styles: Partial<Record<'line' | 'points', readonly IvPoint[]>>,
): Plot {
  const [held, heldLabel] = along === 'vds' ? (['vgs', 'Vgs'] as const) : (['vds', 'Vds'] as const);
  const drawn = (['points', 'line'] as const).flatMap((style) => {
    const sorted = (styles[style] ?? []).toSorted((a, b) => a[held] - b[held]);
    const groups = groupBy(sorted, (point) => engineering(Number(point[held].toFixed(3)), 'V'));
    return spread([...groups], MOST_CURVES).map(([volts, points]) => {
      const curve = spread(
        points.toSorted((a, b) => a[along] - b[along]),
        201,
      );
      const [x, y] = [curve.map((point) => point[along]), curve.map(({ id }) => id)];
      return series(`${heldLabel} = ${volts}`, style, x, y);
    });
  });
  const x = { label: along === 'vds' ? 'Vds' : 'Vgs', unit: 'V' };
  return { kind: 'xy', title, section, x, y: { label: 'Id', unit: 'A' }, series: drawn };
}

function steps(subject: Subject, quantity: string, points: number): number[] {
  const [from, to] = subject.span(quantity);
  const given = quantity === 'vgs' ? subject.options.gates : subject.options.drains;
  return Array.from(stepsOf(given, { from, to, points }), (volts) => Number(volts.toPrecision(12)));
}

function simulateDiode(subject: Subject, progress: ProgressListener): MethodOutput {
  const { model, name, ambient, ports } = subject;
  const section = `${name}: I-V`;
  const voltages = steps(subject, 'voltage', 201);
  const { solved, warnings } = solveEach(section, voltages, progress, (volts) => {
    const { currents } = operatingPoint(model.circuit, {
      ...ambient,
      voltages: { [ports[0]]: volts },
    });
    return { volts, amperes: currents[ports[0]] };
  });
  const [voltage, current, size] = columnsOf(solved, [
    ['Voltage', 'V', ({ volts }) => volts],
    ['Current', 'A', ({ amperes }) => amperes],
    ['|Current|', 'A', ({ amperes }) => Math.abs(amperes) || NaN],
  ]);
  return {
    warnings: [...warnings, ...subject.beyondValidity('the I-V', { voltage: extent(voltages) })],
    plots: curves('Current', section, voltage, { label: 'Current', unit: 'A', log: true }, [size]),
    files: [simulatedCsv(name, 'iv', fullTable('I-V', section, [voltage, current]))],
  };
}
