import { execFile } from 'node:child_process';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import type { Probe } from 'pinchoff/cards';
import { DEFAULT_AMBIENT, pinVoltage, STANDARD_NOISE } from 'pinchoff/circuit';
import { Complex, complex, ComplexMatrix } from 'pinchoff/numerics';
import { noiseAt, noiseOf, sAt, toS } from 'pinchoff/rf';
import { evaluate, unknownsOf } from './evaluate.js';
import { type Module, parseVerilogA } from './parse.js';

const STEP = 1e-6;
const RATE = 1e12;
const LONGEST_NEWTON_STEP = 0.5;

/** Throws unless `admsXml` accepts the text. */
export async function checkWithAdms(text: string): Promise<void> {
  const folder = await mkdtemp(join(tmpdir(), 'pinchoff-adms-'));
  try {
    await writeFile(join(folder, 'model.va'), text);
    const { stdout, stderr } = await promisify(execFile)('admsXml', ['model.va'], { cwd: folder });
    if (/\[(fatal|error)/.test(stdout + stderr)) throw new Error(stdout + stderr);
  } finally {
    await rm(folder, { recursive: true });
  }
}

/** The worst difference between a module and a probe, in DC, S and noise, by finite differences. */
export function verilogAMiss(text: string, probe: Probe): number {
  const module = parseVerilogA(text);
  const given = { ...probe.parameters, $temperature: probe.temperature ?? DEFAULT_AMBIENT };
  const x = solveDc(module, probe, given);
  const { residual, noises } = evaluate(module, x, 0, given);
  const misses = Object.entries(probe.currents ?? {}).map(
    ([pin, amperes]) =>
      Math.abs(residual[module.nets.indexOf(pin)] - amperes) / (Math.abs(amperes) + 1e-6),
  );
  const [still, moving] = [0, RATE].map((rate) => jacobian(module, x, rate, given));
  const ports = (probe.ports ?? ['g', 'd']).map((pin) => module.nets.indexOf(pin));
  const { expected } = probe;
  expected.frequency.forEach((hertz, point) => {
    const entry = (row: number, column: number): Complex => {
      const g = still[column][row];
      return complex(g, ((moving[column][row] - g) * 2 * Math.PI * hertz) / RATE);
    };
    const inverse = held(module, x.length, entry).inverse();
    // The current into a port when a unit is added to the right-hand side of one equation.
    const response = (port: number, source: number): Complex =>
      x.reduce((total, _, k) => total.add(entry(port, k).mul(inverse.at(k, source))), Complex.ZERO);
    const y = ComplexMatrix.build(ports.length, (row, k) => response(ports[row], ports[k]));
    const difference = toS('Y', y, expected.z0).sub(sAt(expected, point));
    misses.push(...difference.entries.map((z) => z.abs()));
    if (!expected.noise) return;

    const toPort = (port: number, net: number): Complex =>
      isPin(module, net) ? complex(Number(net === port)) : response(port, net).neg();
    const correlation = noises
      .map(({ ends, power, exponent }) => {
        const gains = ports.map((port) =>
          toPort(port, ends[0]).sub(ends.length > 1 ? toPort(port, ends[1]) : 0),
        );
        const density = power / hertz ** exponent / STANDARD_NOISE;
        return ComplexMatrix.build(2, (i, j) => gains[i].mul(gains[j].conj()).mul(density));
      })
      .reduce((total, each) => total.add(each));
    const found = noiseOf({ form: 'Y', signal: y, correlation });
    const { fmin, rn, yOpt } = noiseAt(expected.noise, point, expected.z0[0]);
    const ratios = [complex(found.fmin / fmin), complex(found.rn / rn), found.yOpt.div(yOpt)];
    misses.push(...ratios.map((ratio) => ratio.sub(1).abs()));
  });
  return Math.max(...misses);
}

function isPin({ pins, nets }: Module, place: number): boolean {
  return pins.includes(nets[place]);
}

/** A Jacobian in which the equation of each pin only holds its voltage. */
function held(
  module: Module,
  size: number,
  entry: (row: number, column: number) => Complex | number,
): ComplexMatrix {
  return ComplexMatrix.build(size, (row, column) =>
    isPin(module, row) ? Number(row === column) : entry(row, column),
  );
}

/** By column. */
function jacobian(
  module: Module,
  x: readonly number[],
  rate: number,
  given: Record<string, number>,
): number[][] {
  return x.map((_, column) => {
    const [down, up] = [-STEP, STEP].map(
      (step) => evaluate(module, x.with(column, x[column] + step), rate, given).residual,
    );
    return up.map((value, row) => (value - down[row]) / (2 * STEP));
  });
}

/** Newton's method from rest, with steps so short that no junction overflows. */
function solveDc(module: Module, probe: Probe, given: Record<string, number>): number[] {
  let x = unknownsOf(module).map(() => 0);
  for (let iteration = 0; iteration < 300; iteration++) {
    const errors = evaluate(module, x, 0, given).residual.map((value, k) =>
      isPin(module, k) ? x[k] - pinVoltage(probe, module.nets[k]) : value,
    );
    const slopes = jacobian(module, x, 0, given);
    const steps = held(module, x.length, (row, column) => slopes[column][row]).solve(
      ComplexMatrix.build(x.length, (row) => errors[row]),
    );
    const atPins = x.map((_, k) => (isPin(module, k) ? Math.abs(steps.at(k, 0).re) : 0));
    const share = Math.min(1, LONGEST_NEWTON_STEP / Math.max(...atPins));
    x = x.map((value, k) => value - share * steps.at(k, 0).re);
    if (x.every((_, k) => steps.at(k, 0).abs() < 1e-9)) return x;
  }
  throw new Error('the module has no DC solution');
}
