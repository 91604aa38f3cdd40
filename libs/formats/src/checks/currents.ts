import { count, engineering } from 'pinchoff/core';
import { groupBy, median } from 'pinchoff/numerics';
import { describeBias } from 'pinchoff/rf';
import type { Table } from '../contents.js';
import type { Finding } from './sweeps.js';
import { rowsWhere } from '../columns/rows.js';

type Columns = Partial<Table['columns']>;

const CURRENTS = { id: 'Id', ig: 'Ig', current: 'the current' } as const;
/** A supply holds its limit to about this. */
const REGULATION = 1e-3;

/** The faults of DC data: those of a table, or the biases of a file's sweeps. */
export function checkCurrents(columns: Columns): Finding[] {
  const clipped = Object.entries(CURRENTS).map(([name, label]) =>
    compliance(label, columns, columns[name]),
  );
  const findings = [...clipped, offset(columns), collapse(columns), gateForDrain(columns)];
  return findings.filter((finding) => finding !== undefined);
}

function largest(values: Float64Array): number {
  return values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
}

function where({ vgs, vds }: Columns, row: number): string {
  return describeBias({ vgs: vgs?.[row], vds: vds?.[row] });
}

/** The rows in which a current stops at a round figure, while the voltage that drives it goes on rising. */
export function rowsInCompliance(columns: Columns, amps: Float64Array | undefined): number[] {
  const drives = [columns.vgs, columns.vds, columns.voltage].filter((volts) => volts !== undefined);
  if (!amps || drives.length === 0) return [];
  const top = largest(amps);
  const limit = Number(top.toPrecision(2));
  const held = rowsWhere(amps.length, (row) => Math.abs(amps[row]) > top * (1 - REGULATION));
  if (top < 1e-7 || held.length < 3 || Math.abs(top / limit - 1) > REGULATION) return [];
  // A current that was forced takes a few values, each of them many times.
  if (new Set(amps).size <= amps.length / held.length && amps.length % held.length === 0) return [];
  const moves = (volts: Float64Array): boolean =>
    held.some((row) => Math.abs(volts[row] - volts[held[0]]) > 1e-3);
  // One saturated curve is flat too, but not to the last digit, nor at a figure as round as 50 mA.
  const flat = held.filter((row) => Math.abs(Math.abs(amps[row]) / top - 1) < 1e-5).length >= 3;
  const round = Math.abs(top / Number(top.toPrecision(1)) - 1) < REGULATION;
  return moves(drives[0]) || (drives.some(moves) && (flat || round)) ? held : [];
}

function compliance(
  label: string,
  columns: Columns,
  amps: Float64Array | undefined,
): Finding | undefined {
  const held = rowsInCompliance(columns, amps);
  if (!amps || held.length === 0) return undefined;
  const limit = Number(largest(amps).toPrecision(2));
  return {
    fault: 'a supply may be in compliance',
    evidence: `${label} stays at ${engineering(limit, 'A')} over ${count(held.length, 'point')}`,
  };
}

/** With no drain voltage, the only drain current is the gate's share. */
function offset({ vds, id, ig }: Columns): Finding | undefined {
  if (!vds || !id) return undefined;
  const cold = rowsWhere(vds.length, (row) => vds[row] === 0);
  if (cold.length === 0) return undefined;
  const amps = median(cold.map((row) => id[row]));
  const explained = ig ? 2 * median(cold.map((row) => Math.abs(ig[row]))) : 0;
  if (Math.abs(amps) <= Math.max(explained, 2e-3 * largest(id), 1e-8) || cold.length === vds.length)
    return undefined;
  return {
    fault: 'the drain current has an offset',
    evidence: `it is ${engineering(amps, 'A', 3)} at Vds = 0`,
  };
}

/** An oscillation rectifies, and so shifts the current abruptly over part of a curve. */
function collapse(columns: Columns): Finding | undefined {
  const { vgs, vds, id, vbs } = columns;
  if (!vgs || !vds || !id) return undefined;
  const scale = largest(id);
  const curves = groupBy(rowsWhere(id.length), (row) => `${vgs[row]} ${vbs?.[row] ?? 0}`);
  for (const rows of curves.values()) {
    const steps = rows
      .slice(1)
      .map((row, k) => (id[row] - id[rows[k]]) * Math.sign(vds[row] - vds[rows[k]]));
    // Self-heating lowers the current too, but evenly.
    const usual = median(steps.map(Math.abs));
    const drop = steps.findIndex((step) => -step > Math.max(0.02 * scale, 8 * usual));
    if (steps.length >= 5 && drop >= 0) {
      const evidence = `Id falls by ${engineering(-steps[drop], 'A', 2)} in one step, at ${where(columns, rows[drop + 1])}`;
      return { fault: 'the device may be oscillating', evidence };
    }
  }
  return undefined;
}

function gateForDrain({ vgs, vds, id, ig }: Columns): Finding | undefined {
  if (!vgs || !vds || !id || !ig || largest(vds) < 0.1) return undefined;
  if (largest(ig) < Math.max(100 * largest(id), 1e-5)) return undefined;
  return {
    fault: 'gate and drain look swapped',
    evidence: `Ig reaches ${engineering(largest(ig), 'A', 2)}, and Id only ${engineering(largest(id), 'A', 2)}`,
  };
}
