import {
  type BalanceSetup,
  ConvergenceError,
  HarmonicBalance,
  type PortConditions,
  sParameters,
  type SteadyState,
} from 'pinchoff/circuit';
import { engineering, InputError, type Warning } from 'pinchoff/core';
import { type Complex, type ComplexMatrix, sum } from 'pinchoff/numerics';
import { efficiencies, fromDbm, inputReflection, outputReflection, sAt } from 'pinchoff/rf';
import type { Subject } from './subject.js';
import { terminationOf } from './terminations.js';

const COMPRESSION_DB = 3;
const SEARCH = { from: -45, to: 60, step: 3 };
/** A device that is off, or never compresses, is driven until its gate swings this many ranges. */
const MOST_SWING = 1.5;

/** What a power meter and the supplies would show of one steady state. */
export interface Reading {
  pinDbm: number;
  poutDbm: number;
  gainDb: number;
  id: number;
  ig: number;
  pdc: number;
  /** Of the available power, what enters the gate. */
  deliveredWatts: number;
  /** Undefined where the supplies give no power. */
  pae?: number;
  drainEfficiency?: number;
}

export function readingOf(state: SteadyState): Reading {
  const { pinDbm, supplyWatts: pdc, spectrum } = state;
  const levels = spectrum.tones.map((hertz) => state.outputDbm(hertz));
  const shares = efficiencies(levels.length * fromDbm(pinDbm), sum(levels.map(fromDbm)), pdc);
  return {
    pinDbm,
    poutDbm: levels[0],
    gainDb: levels[0] - pinDbm,
    id: state.current('d', 0).re,
    ig: state.current('g', 0).re,
    pdc,
    deliveredWatts: state.inputWatts,
    ...(pdc > 0 && { pae: shares.pae, drainEfficiency: shares.drain }),
  };
}

/** A FET at its bias, between the user's terminations. */
export class Amplifier {
  readonly setup: Required<Pick<BalanceSetup, 'tones' | 'source' | 'load'>> & PortConditions;
  private compressed?: number;

  constructor(
    readonly subject: Subject,
    conditions: PortConditions,
    readonly hertz: number,
    private readonly tick: () => void,
  ) {
    const { source, load, sourceBaseband, loadBaseband } = subject.options;
    this.setup = {
      ...conditions,
      tones: [hertz],
      source: terminationOf([sourceBaseband, ...source], hertz),
      load: terminationOf([loadBaseband, ...load], hertz),
    };
  }

  balance(changes: Partial<BalanceSetup> = {}): HarmonicBalance {
    const { model, options } = this.subject;
    const setup = { ...this.setup, order: options.order, onIteration: this.tick, ...changes };
    return new HarmonicBalance(model.circuit, setup);
  }

  get twoTones(): [number, number] {
    const { spacing = this.hertz / 100 } = this.subject.options;
    if (spacing >= this.hertz / 2) {
      throw new InputError(`the spacing must be under half of ${engineering(this.hertz, 'Hz')}`);
    }
    return [this.hertz, this.hertz + spacing];
  }

  /** The whole number of dBm at which the gain is first 3 dB below its best. */
  get compressedDbm(): number {
    return (this.compressed ??= this.searchCompression());
  }

  get s(): ComplexMatrix {
    const { circuit } = this.subject.model;
    return sAt(sParameters(circuit, Float64Array.of(this.hertz), this.setup), 0);
  }

  /** Harmonic balance finds a periodic state whether or not a real circuit would stay in it. */
  stabilityWarnings(): Warning[] {
    const { source, load } = this.setup;
    if (!mayOscillate(this.s, source(this.hertz), load(this.hertz))) return [];
    const place = engineering(this.hertz, 'Hz');
    return [
      { message: `${this.subject.name}: with this source and load it may oscillate at ${place}` },
    ];
  }

  private searchCompression(): number {
    const balance = this.balance();
    const [low, high] = this.subject.span('vgs');
    let [best, lastGain] = [-Infinity, -Infinity];
    let state: SteadyState | undefined;
    for (let dbm = SEARCH.from; dbm < SEARCH.to; dbm += SEARCH.step) {
      try {
        state = balance.solve(dbm, state);
      } catch (error) {
        if (error instanceof ConvergenceError) return dbm;
        throw error;
      }
      const gain = state.outputDbm(this.hertz) - dbm;
      const excess = best - COMPRESSION_DB - gain;
      if (excess > 0) return Math.ceil(dbm - (SEARCH.step * excess) / (lastGain - gain));
      if (state.voltage('g', this.hertz).abs() > MOST_SWING * (high - low)) return dbm;
      [best, lastGain] = [Math.max(best, gain), gain];
    }
    return SEARCH.to;
  }
}

/** Whether a small wave would grow on a round trip at either port. */
export function mayOscillate(s: ComplexMatrix, source: Complex, load: Complex): boolean {
  const loops = [inputReflection(s, load).mul(source), outputReflection(s, source).mul(load)];
  return loops.some((loop) => loop.abs() > 1 + 1e-9);
}
