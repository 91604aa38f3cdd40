import type { Network } from 'pinchoff/rf';
import type { Linearised } from './admittance.js';
import type { FetNetworkName, Lags } from './device.js';

/** The voltages inside the shell, by the currents that were measured. */
export interface Place {
  vgs: number;
  vds: number;
}

export interface DcPoint extends Place {
  id?: number;
  ig?: number;
  heldOut: boolean;
}

export interface RfPoint extends Place {
  /** The voltages at the pins, if no current was measured and the place is only an estimate. */
  pins?: Place;
  /** Against 50 ohm. */
  measured: Network;
  /** Less than one for a sweep that no circuit fits as well as the others. */
  weight: number;
  /** The slopes of the gate's currents. */
  ggs: number;
  ggd: number;
  heldOut: boolean;
}

/** What a network is a function of, by name. */
export function namedInputsOf(
  network: FetNetworkName,
  places: readonly Place[],
): Record<string, number[]> {
  const vgs = places.map((place) => place.vgs);
  if (network === 'Igs') return { vgs };
  if (network === 'Igd' || network === 'Qgd') return { vgd: places.map((p) => p.vgs - p.vds) };
  return { vgs, vds: places.map((place) => place.vds) };
}

export function inputsOf(network: FetNetworkName, places: readonly Place[]): number[][] {
  return Object.values(namedInputsOf(network, places));
}

/** The device at a point, with every network's slope still zero. */
export function linearised(point: RfPoint, lags: Lags): Linearised {
  const { Ri, Rgd, tau, tauQ, tauLow } = lags;
  const { ggs, ggd } = point;
  // Spelled out, so that the inner loops see one layout.
  return {
    gm: 0,
    gds: 0,
    cgg: 0,
    cgx: 0,
    cdg: 0,
    cdd: 0,
    gmRf: 0,
    gdsRf: 0,
    cgd: 0,
    ggs,
    ggd,
    Ri,
    Rgd,
    tau,
    tauQ,
    tauLow,
  };
}
