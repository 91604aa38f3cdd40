import { operatingPoint } from 'pinchoff/circuit';
import type { Estimate, ProgressListener, Warning } from 'pinchoff/core';
import { rms, spread } from 'pinchoff/numerics';
import type { DeviceData } from '../../small-signal/device.js';
import { heldOutAmong, tooFewBiases } from '../hold-out.js';
import { noiseFloorOf } from '../junction.js';
import type { NeuralNetwork } from '../network/network.js';
import { learnQuickly, type Lesson } from '../training/lesson.js';
import { type DiodeData, diodeData } from './data.js';
import { chargeLesson, currentLesson } from './lessons.js';
import { type DiodeShell, neuralDiodeCircuit } from './model.js';
import { largestCurrents, resistanceFromCurrents } from './resistance.js';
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

const FEWEST_CURRENTS = 8;
const MOST_COMPARED = 50;
/** A resistance with a standard error below this share of it needs no trial. */
const CERTAIN = 0.005;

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
  const floor = noiseFloorOf(
    currents.map(({ volts }) => volts),
    currents.map(({ amperes }) => amperes),
  );
  const learnBehind = (ohms: number): NeuralNetwork[] =>
    learnQuickly(currentLesson(currents, heldOut.currents, ohms, floor, [], []), seed, progress);
  const { shell, estimates = {} } =
    sweeps.length > 0 ? fitDiodeShell(data) : shellAtDc(data, floor, learnBehind);

  // A sweep's junction voltage depends on its current, which a first network supplies.
  const first = shell && neuralDiodeCircuit({ networks: learnBehind(shell.Rs), shell });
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
    currentLesson(currents, heldOut.currents, shell?.Rs ?? 0, floor, conductances, covered),
    ...(stored.length > 0 ? [chargeLesson(stored)] : []),
  ];
  return { data, shell, estimates, lessons, floor, heldOut, warnings };
}

/**
 * Without S-parameters, only the resistance shows. It is kept if it helps a first network at the
 * large currents, which it may not where the bulk is no plain resistor.
 */
function shellAtDc(
  { currents }: DiodeData,
  floor: number,
  learnBehind: (ohms: number) => NeuralNetwork[],
): Partial<Pick<DiodeCourse, 'shell' | 'estimates'>> {
  const Rs = resistanceFromCurrents(currents, floor);
  if (!Rs) return {};
  const errorWith = (shell?: DiodeShell): number => {
    const circuit = neuralDiodeCircuit({ networks: learnBehind(shell?.Rs ?? 0), shell });
    return rms(
      spread(largestCurrents(currents, floor), MOST_COMPARED).map(
        ({ volts, amperes }) =>
          operatingPoint(circuit, { voltages: { a: volts } }).currents.a / amperes - 1,
      ),
    );
  };
  const shell = { Rs: Rs.value, Ls: 0, Cp: 0 };
  const certain = Rs.stdError < CERTAIN * Rs.value;
  return certain || errorWith(shell) <= errorWith() ? { shell, estimates: { Rs } } : {};
}

function flagsFor(points: readonly { volts: number }[]): boolean[] {
  const isHeld = heldOutAmong(points.map(({ volts }) => volts));
  return points.map(({ volts }) => isHeld?.(volts) ?? false);
}
