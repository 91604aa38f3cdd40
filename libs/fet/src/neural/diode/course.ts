import { operatingPoint } from 'pinchoff/circuit';
import type { Estimate, ProgressListener, Warning } from 'pinchoff/core';
import { extent, linspace, median } from 'pinchoff/numerics';
import type { DeviceData } from '../../small-signal/device.js';
import { heldOutAmong, tooFewBiases } from '../hold-out.js';
import { junctionBlueprint, noiseFloorOf, rising } from '../junction.js';
import { blueprintOf, scalingOf } from '../network/network.js';
import { learnQuickly, type Lesson } from '../training/lesson.js';
import { type Observations, split } from '../training/observations.js';
import { type DiodeData, diodeData } from './data.js';
import { type DiodeShell, neuralDiodeCircuit } from './model.js';
import { fitDiodeShell, junctionOf } from './shell.js';

export interface DiodeCourse {
  data: DiodeData;
  shell?: DiodeShell;
  estimates: Record<string, Estimate>;
  /** The current's, and the charge's if any capacitance was measured. */
  lessons: Lesson[];
  /** Currents below this are noise. */
  floor: number;
  /** For each of the currents, and each of the sweeps. */
  heldOut: Record<'currents' | 'sweeps', boolean[]>;
  warnings: Warning[];
}

/** A slope of a network at one junction voltage. */
interface Slope {
  volts: number;
  value: number;
  weight: number;
  heldOut: boolean;
}

const CURRENT_SIZES = [2, 4, 6, 10];
const CHARGE_SIZES = [1, 2, 4, 7];
const FEWEST_CURRENTS = 8;

export function diodeCourse(
  device: DeviceData,
  seed: number,
  progress: ProgressListener,
): DiodeCourse {
  const warnings: Warning[] = [];
  const data = diodeData(device, warnings);
  const { currents, sweeps, capacitances } = data;
  if (currents.length < FEWEST_CURRENTS) {
    throw tooFewBiases(device.name, `measure its current at ${FEWEST_CURRENTS} or more voltages`);
  }
  const heldOut = { currents: flagsFor(currents), sweeps: flagsFor(sweeps) };
  const { shell, estimates = {} } = sweeps.length > 0 ? fitDiodeShell(data) : {};
  const floor = noiseFloorOf(
    currents.map(({ volts }) => volts),
    currents.map(({ amperes }) => amperes),
  );
  const lessonWith = (conductances: Slope[], covered: number[]): Lesson =>
    currentLesson(currents, heldOut.currents, shell?.Rs ?? 0, floor, conductances, covered);

  // A sweep's junction voltage depends on its current, which a first network supplies.
  const first =
    shell &&
    neuralDiodeCircuit({ networks: learnQuickly(lessonWith([], []), seed, progress), shell });
  const inside = (volts: number): number =>
    first ? volts - shell.Rs * operatingPoint(first, { voltages: { a: volts } }).currents.a : volts;
  const junctions = shell
    ? sweeps.map((sweep, k) => ({
        ...junctionOf(sweep, shell),
        volts: inside(sweep.volts),
        heldOut: heldOut.sweeps[k],
      }))
    : [];
  const conductances = junctions.map(({ volts, heldOut, siemens, perSiemens }) => ({
    volts,
    heldOut,
    value: siemens,
    weight: perSiemens,
  }));
  const fromSweeps = junctions.map(({ volts, heldOut, farads, perFarad }) => ({
    volts,
    heldOut,
    value: farads,
    weight: perFarad,
  }));
  const metered = flagsFor(capacitances).map((heldOut, k) => {
    const { volts, farads } = capacitances[k];
    return { volts: inside(volts), heldOut, value: farads - (shell?.Cp ?? 0), weight: 1 / farads };
  });
  const stored = [fromSweeps, metered].filter(({ length }) => length > 0);
  const covered = stored.flat().map(({ volts }) => volts);
  const lessons = [
    lessonWith(conductances, covered),
    ...(stored.length > 0 ? [chargeLesson(stored)] : []),
  ];
  return { data, shell, estimates, lessons, floor, heldOut, warnings };
}

function flagsFor(points: readonly { volts: number }[]): boolean[] {
  const isHeld = heldOutAmong(points.map(({ volts }) => volts));
  return points.map(({ volts }) => isHeld?.(volts) ?? false);
}

function slopesOf(
  network: string,
  slopes: readonly Slope[],
): { observations: Observations; heldOut: boolean[] } {
  const observations = {
    terms: [{ network, at: [slopes.map(({ volts }) => volts)], by: 0 }],
    target: slopes.map(({ value }) => value),
    weight: slopes.map(({ weight }) => weight),
    floor: 2e-4,
  };
  return { observations, heldOut: slopes.map(({ heldOut }) => heldOut) };
}

/** The conductances train the current's derivative network. */
function currentLesson(
  currents: DiodeData['currents'],
  heldOut: boolean[],
  ohms: number,
  floor: number,
  conductances: readonly Slope[],
  covered: readonly number[],
): Lesson {
  const target = currents.map(({ amperes }) => amperes);
  const voltage = currents.map(({ volts, amperes }) => volts - ohms * amperes);
  const blueprint = junctionBlueprint(
    'I',
    { voltage: [...voltage, ...covered] },
    voltage,
    target,
    floor,
  );
  const observations = {
    ...{ terms: [{ network: 'I', at: [voltage] }], target, floor: 3e-4 },
    // Near the noise floor, a current's relative error is large.
    weight: target.map(
      (amperes) => 1 / Math.hypot(1, (NOISY * floor) / Math.hypot(amperes, floor)),
    ),
    compression: [{ knee: floor, share: 1 }],
  };
  return {
    ...{
      name: 'I',
      blueprints: [blueprint],
      guards: [rising(blueprint, voltage, target, floor)],
      sizes: CURRENT_SIZES,
    },
    ...split([{ observations, heldOut }, slopesOf('I', conductances)]),
  };
}

/** The noise floor's error is as large as a good reading's at this many times the floor. */
const NOISY = 20;

/** The charge is the integral network of the capacitances. */
function chargeLesson(kinds: readonly Slope[][]): Lesson {
  const voltage = kinds.flat().map(({ volts }) => volts);
  const usual = median(kinds.flat().map(({ value }) => Math.abs(value)));
  const scaling = { centre: 0, spread: usual * scalingOf(voltage).spread };
  const grid = Array.from(linspace(...extent(voltage), 40), (volts) => ({
    volts,
    value: 0,
    weight: 1 / usual,
    heldOut: false,
  }));
  const positive = { ...slopesOf('Q', grid).observations, atLeast: true, floor: 1e-2 };
  return {
    ...{ name: 'Q', guards: [positive], sizes: CHARGE_SIZES },
    blueprints: [blueprintOf('Q', { kind: 'charge', outer: [] }, { voltage }, scaling)],
    ...split(kinds.map((slopes) => slopesOf('Q', slopes))),
  };
}
