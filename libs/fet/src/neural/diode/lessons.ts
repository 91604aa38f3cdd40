import { extent, linspace, maxBy, median } from 'pinchoff/numerics';
import { junctionBlueprint, rising } from '../junction.js';
import { type Blueprint, blueprintOf, scalingOf } from '../network/network.js';
import type { Lesson } from '../training/lesson.js';
import { type Observations, split } from '../training/observations.js';
import type { DiodeData } from './data.js';
import { forwardLaw } from './resistance.js';

/** A slope of a network at one junction voltage. */
interface Slope {
  volts: number;
  value: number;
  weight: number;
  heldOut: boolean;
}

const CURRENT_SIZES = [2, 4, 6, 10];
const CHARGE_SIZES = [1, 2, 4, 7];
const BREAKDOWN_RISE = 10;
/** Of the reverse range, for a sweep that hardly goes forward. */
const LEAST_FORWARD_SHARE = 0.01;
/** The noise floor's error is as large as a good reading's at this many times the floor. */
const NOISY = 20;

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
export function currentLesson(
  currents: DiodeData['currents'],
  heldOut: boolean[],
  ohms: number,
  floor: number,
  conductances: readonly Slope[],
  covered: readonly number[],
): Lesson {
  const target = currents.map(({ amperes }) => amperes);
  const voltage = currents.map(({ volts, amperes }) => volts - ohms * amperes);
  const blueprint = aroundConduction(
    junctionBlueprint('I', { voltage: [...voltage, ...covered] }, voltage, target, floor),
    breaksDown(currents, floor),
  );
  const slope = forwardLaw(currents, floor)?.slope ?? Infinity;
  const observations = {
    ...{ terms: [{ network: 'I', at: [voltage] }], target, floor: 3e-4 },
    weight: target.map((amperes) => {
      // Near the noise floor, a current's relative error is large.
      const noise = Math.hypot(1, (NOISY * floor) / Math.hypot(amperes, floor));
      // Where Rs limits the current, an error in the junction's shows less at the pins.
      const feedback = 1 + (ohms * Math.max(0, amperes)) / slope;
      return 1 / (noise * feedback);
    }),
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

/** Scales the voltage by its forward range, however far the reverse one goes. */
function aroundConduction(blueprint: Blueprint, breakdown: boolean): Blueprint {
  const [[low, high]] = blueprint.ranges;
  const forward = Math.max(high, LEAST_FORWARD_SHARE * -low);
  return {
    ...blueprint,
    form: { kind: 'diode', knee: forward, breakdown },
    featureScalings: [{ centre: forward / 2, spread: forward / Math.sqrt(12) }],
  };
}

/** Whether the current at the lowest voltage is far above that halfway there. */
function breaksDown(currents: DiodeData['currents'], floor: number): boolean {
  const last = maxBy(currents, ({ volts }) => -volts);
  const halfway = maxBy(currents, ({ volts }) => -Math.abs(volts - last.volts / 2));
  return last.volts < 0 && -last.amperes > BREAKDOWN_RISE * Math.hypot(halfway.amperes, floor);
}

/** The charge is the integral network of the capacitances. */
export function chargeLesson(kinds: readonly Slope[][]): Lesson {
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
