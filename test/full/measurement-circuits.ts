import type { Simulator } from 'pinchoff/cards';
import { Complex, ComplexMatrix, linspace } from 'pinchoff/numerics';
import * as rf from 'pinchoff/rf';

// Noisy two-ports that ngspice solves twice: as parts, which Pinchoff then combines, and as a whole.

const KELVIN = 300.15;

const PARTS = `
.subckt fet g d s
Rg g gi 3.1
Cgs gi c 160f
Ri c si 4.2
Cgd gi di 24f
Rleak gi si 90k
Gm di si gi c 70m
Rds di si 190 temp=1900
Cds di si 35f
Rd di d 2.4
Rs si x 1.7
Ls x s 9p
.ends
.subckt match a b
L1 a m 0.4n
R1 m b 6
C1 b n 0.2p
R2 n 0 11
R3 a 0 900
.ends`;

const FREQUENCY = linspace(2e9, 30e9, 8);
const SWEEP = 'lin 8 2G 30G';

/** Sources of a conductance, a capacitance and an inductance: enough to pin all four noise parameters. */
const SOURCES = [
  [0.02, 1e-18, 1],
  [0.005, 2e-13, 1],
  [0.01, 1e-18, 5e-10],
  [0.06, 5e-14, 1],
];

function sourceAdmittances(point: number): Complex[] {
  const omega = 2 * Math.PI * FREQUENCY[point];
  return SOURCES.map(([g, c, l]) => new Complex(g, omega * c - 1 / (omega * l)));
}

interface Solved {
  s: ComplexMatrix;
  /** With each of the sources. */
  factors: number[];
}

async function solve(simulator: Simulator, circuit: string): Promise<Solved[]> {
  const run = async (bench: string): Promise<(name: string) => readonly Complex[]> => {
    const vectors = await simulator(`${PARTS}\n${circuit}\n${bench}\n.end\n`);
    return (name) => {
      const found = vectors.get(name) ?? vectors.get(`v(${name})`);
      if (!found) throw new Error(`ngspice gave no ${name}, only ${[...vectors.keys()].join(' ')}`);
      return found;
    };
  };
  const signal = await run(
    `V1 p1 0 dc 0 ac 1 portnum 1 z0 50\nV2 p2 0 dc 0 ac 0 portnum 2 z0 50\n.sp ${SWEEP}`,
  );
  const factors: number[][] = [];
  for (const [g, c, l] of SOURCES) {
    // Conductances that are controlled sources are silent, so all the noise is the circuit's own.
    const source = `Iin 0 p1 dc 0 ac 1\nGs p1 0 p1 0 ${g}\nCs p1 0 ${c}\nLs p1 0 ${l}`;
    const noise = await run(`${source}\nGl p2 0 p2 0 0.02\n.noise v(p2) Iin ${SWEEP}`);
    factors.push(
      noise('inoise_spectrum').map(({ re }) => 1 + re ** 2 / (4 * rf.BOLTZMANN * rf.T0 * g)),
    );
  }
  return Array.from(FREQUENCY, (_, k) => ({
    s: ComplexMatrix.build(2, (row, column) => signal(`s_${row + 1}_${column + 1}`)[k]),
    factors: factors.map((sweep) => sweep[k]),
  }));
}

/** (F - 1) Gs = |Ys|^2 C11 + 2 Re(Ys C12) + C22 is linear in the chain correlation matrix. */
function noisyPorts({ s, factors }: Solved, point: number): rf.NoisyPorts {
  const sources = sourceAdmittances(point);
  const rows = ComplexMatrix.of(sources.map((y) => [y.abs2(), 2 * y.re, -2 * y.im, 1]));
  const solution = rows.solve(
    ComplexMatrix.build(4, (row) => (factors[row] - 1) * sources[row].re),
  );
  const [c11, re, im, c22] = [0, 1, 2, 3].map((row) => solution.at(row, 0).re);
  const correlation = rf.matrix2(c11, new Complex(re, im), new Complex(re, -im), c22);
  return { ...rf.toForm({ form: 'S', signal: s }, 'ABCD'), correlation };
}

export interface Agreement {
  /** The worst difference in any S-parameter. */
  s: number;
  /** The worst difference in noise figure, in dB. */
  noiseDb: number;
}

function agreement(ours: rf.NoisyPorts[], theirs: Solved[]): Agreement {
  const sMisses = ours.flatMap((ports, k) =>
    rf
      .toForm(ports, 'S')
      .signal.sub(theirs[k].s)
      .entries.map((miss) => miss.abs()),
  );
  const noiseMisses = ours.flatMap((ports, k) =>
    sourceAdmittances(k).map((y, source) =>
      Math.abs(rf.toDb(rf.noiseFactor(rf.noiseOf(ports), y) / theirs[k].factors[source])),
    ),
  );
  return { s: Math.max(...sMisses), noiseDb: Math.max(...noiseMisses) };
}

export async function noiseAgreements(simulator: Simulator): Promise<Record<string, Agreement>> {
  const fet = (await solve(simulator, 'X1 p1 p2 0 fet')).map(noisyPorts);
  const match = (await solve(simulator, 'X1 p1 p2 match')).map(({ s }) =>
    rf.passive({ form: 'S', signal: s }, KELVIN),
  );
  const as = (k: number, to: rf.Configuration): rf.NoisyPorts =>
    rf.reconfigure(fet[k], 'common-source', to);
  const chain = (...stages: rf.NoisyPorts[]): rf.NoisyPorts =>
    stages.reduce((first, second) => rf.connect('cascade', first, second));
  const cases: Record<string, [string, (k: number) => rf.NoisyPorts]> = {
    'common gate': ['X1 0 p2 p1 fet', (k) => as(k, 'common-gate')],
    'common drain': ['X1 p1 0 p2 fet', (k) => as(k, 'common-drain')],
    'two stages with lossy matching': [
      'X1 p1 a match\nX2 a b 0 fet\nX3 b c match\nX4 c p2 0 fet',
      (k) => chain(match[k], fet[k], match[k], fet[k]),
    ],
    cascode: ['X1 p1 a 0 fet\nX2 0 p2 a fet', (k) => chain(fet[k], as(k, 'common-gate'))],
    'source resistor': [
      'X1 p1 p2 a fet\nR1 a 0 20',
      (k) => rf.terminate(as(k, 'three-port'), 2, rf.impedanceToGamma(new Complex(20, 0)), KELVIN),
    ],
  };
  const results: Record<string, Agreement> = {};
  for (const [name, [circuit, combine]] of Object.entries(cases)) {
    results[name] = agreement(
      fet.map((_, k) => combine(k)),
      await solve(simulator, circuit),
    );
  }
  return results;
}
