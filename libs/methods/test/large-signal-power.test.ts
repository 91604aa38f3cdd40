import { describe, expect, test } from 'vitest';
import { HarmonicBalance } from 'pinchoff/circuit';
import type { LabelledTable, Measurement } from 'pinchoff/formats';
import { Complex } from 'pinchoff/numerics';
import { knownFet, knownModel } from '../../../test/support/known-fets.js';
import { measurementOf } from '../../../test/support/simulated-fets.js';
import { comparePower } from '../src/large-signal/power.js';

describe('the comparison with measured powers', () => {
  const model = knownModel(knownFet('angelov', 'angelov'));
  const bias = { vgs: -0.4, vds: 3 };
  const file = (
    role: LabelledTable['role'],
    columns: Record<string, number[]>,
    known: object = bias,
  ): Measurement => ({
    ...measurementOf(`${role}.csv`, []),
    tables: [
      {
        role,
        bias: known,
        columns: Object.fromEntries(
          Object.entries(columns).map(([name, values]) => [name, Float64Array.from(values)]),
        ),
      },
    ],
  });

  test('takes the tuner into account, and reports the difference', () => {
    const load = (hertz: number) => (hertz === 4e9 ? new Complex(0.3, -0.2) : Complex.ZERO);
    const level = new HarmonicBalance(model.circuit, { bias, tones: [4e9], load })
      .solve(2)
      .outputDbm(4e9);
    const columns = {
      frequency: [4e9],
      pinDbm: [2],
      poutDbm: [level + 0.25],
      loadGammaRe: [0.3],
      loadGammaIm: [-0.2],
    };
    const { errors, plots } = comparePower(model, [file('load-pull', columns)]);
    expect(errors).toEqual({ poutDb: expect.closeTo(0.25, 6) as number });
    expect(plots[0].kind).toBe('map');
  });

  test('keeps the points that converge, and names the first that does not', () => {
    const columns = { frequency: [2e9, 2e9, 2e9], pinDbm: [-10, 0, 250], poutDbm: [7, 15, 20] };
    const { tables, warnings } = comparePower(model, [
      file('power-sweep', columns),
      file('two-tone', columns, {}),
    ]);
    expect(tables[0].rows.map((row) => row.slice(0, 3))).toEqual([
      ['power-sweep.csv', 'Fundamental', 2],
    ]);
    expect(warnings.map(({ message }) => message)).toEqual([
      expect.stringMatching(/no Vgs and no Vds/),
      expect.stringMatching(/1 point of 3 .* 250 dBm/),
    ]);
  });
});
