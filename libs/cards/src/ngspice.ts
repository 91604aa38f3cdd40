import type { Simulation } from 'eecircuit-engine';
import { complex, type Complex } from 'pinchoff/numerics';

/** The vectors of one analysis, by lower-case name: `frequency`, `v(d)`, `i(vg)`. */
export type Vectors = ReadonlyMap<string, readonly Complex[]>;

/** Runs a netlist that holds one analysis. */
export type Simulator = (netlist: string) => Promise<Vectors>;

export class SimulatorError extends Error {
  override readonly name: string = 'SimulatorError';
}

let engine: Promise<Simulation> | undefined;
let lastRun: Promise<unknown> = Promise.resolve();
let runs = 0;

/** ngspice as WebAssembly. It starts on first use, and takes one netlist at a time. */
export const embeddedNgspice: Simulator = (netlist) => {
  const run = lastRun.then(async () => simulate(await (engine ??= start()), netlist));
  lastRun = run.catch(() => undefined);
  return run;
};

async function start(): Promise<Simulation> {
  const { Simulation } = await import('eecircuit-engine');
  const simulation = new Simulation();
  await simulation.start();
  return simulation;
}

async function simulate(simulation: Simulation, netlist: string): Promise<Vectors> {
  // A netlist that fails leaves the previous result in place, so each run has a title of its own.
  const title = `run ${++runs}.`;
  quietly(() => simulation.setNetList(`${title}\n${netlist}`));
  const result = await simulation.runSim();
  const errors = simulation.getError().filter((line) => /error|abort/i.test(line));
  if (errors.length > 0 || !result.header.includes(title)) {
    throw new SimulatorError(errors.slice(0, 3).join(' ').trim() || 'the analysis gave no result');
  }
  return new Map(
    result.data.map(({ name, values }) => [
      name.toLowerCase(),
      values.map((value) =>
        typeof value === 'number' ? complex(value) : complex(value.real, value.img),
      ),
    ]),
  );
}

/** The engine announces a noise analysis on standard output, which belongs to our own results. */
function quietly(work: () => void): void {
  const { info } = console;
  console.info = () => undefined;
  try {
    work();
  } finally {
    console.info = info;
  }
}
