import { ELECTRON_CHARGE } from 'pinchoff/rf';

/** A HEMT as it is drawn and grown, in SI units, with energies in electronvolts. */
export interface Layers {
  gateLength: number;
  fingers: number;
  fingerWidth: number;
  /** From the gate to the channel, and from the doping plane to the channel. */
  barrierThickness: number;
  spacerThickness: number;
  /** Relative, of the barrier. */
  permittivity: number;
  barrierHeight: number;
  bandOffset: number;
  /** Donors in the doping plane, or polarisation charges, for each square metre. */
  sheetDoping: number;
  /** In electron masses. */
  effectiveMass: number;
  /** g0, in E0 = g0 ns^(2/3), the lowest level of the well. */
  subbandFactor: number;
  mobility: number;
  saturationVelocity: number;
  /** Of the access regions, in ohms for a square; and of a contact, in ohm metres. */
  sheetResistance: number;
  contactResistance: number;
  sourceSpacing: number;
  drainSpacing: number;
  /** From end to end of a finger, in ohms for each metre. */
  gateMetalResistance: number;
}

const LAYOUT = { fingers: 2, fingerWidth: 50e-6, gateMetalResistance: 1.5e5 };

/** Round figures that are typical of each system. They stand in for what a user does not give. */
export const TYPICAL_LAYERS = {
  gaas: {
    ...{ ...LAYOUT, gateLength: 0.25e-6, sourceSpacing: 1e-6, drainSpacing: 1.5e-6 },
    ...{ barrierThickness: 25e-9, spacerThickness: 4e-9, permittivity: 12.2 },
    ...{ barrierHeight: 0.85, bandOffset: 0.3, sheetDoping: 4.5e16 },
    ...{ effectiveMass: 0.06, subbandFactor: 2.5e-12, mobility: 0.6, saturationVelocity: 1.5e5 },
    ...{ sheetResistance: 200, contactResistance: 1.5e-4 },
  },
  gan: {
    ...{ ...LAYOUT, gateLength: 0.25e-6, sourceSpacing: 1e-6, drainSpacing: 2.5e-6 },
    ...{ barrierThickness: 20e-9, spacerThickness: 0, permittivity: 9.4 },
    ...{ barrierHeight: 1.2, bandOffset: 0.35, sheetDoping: 1.1e17 },
    ...{ effectiveMass: 0.22, subbandFactor: 2.1e-12, mobility: 0.16, saturationVelocity: 1.2e5 },
    ...{ sheetResistance: 380, contactResistance: 4e-4 },
  },
  inp: {
    ...{ ...LAYOUT, gateLength: 0.1e-6, sourceSpacing: 0.7e-6, drainSpacing: 0.9e-6 },
    ...{ barrierThickness: 14e-9, spacerThickness: 3e-9, permittivity: 12.5 },
    ...{ barrierHeight: 0.65, bandOffset: 0.52, sheetDoping: 4e16 },
    ...{ effectiveMass: 0.043, subbandFactor: 2.9e-12, mobility: 1, saturationVelocity: 2.6e5 },
    ...{ sheetResistance: 100, contactResistance: 0.6e-4 },
  },
} satisfies Record<string, Layers>;

export const VACUUM_PERMITTIVITY = 8.8541878128e-12;

/** The gate voltage at which the Fermi level meets the bottom of the channel's band. */
export function offVoltage(layers: Layers): number {
  const depth = layers.barrierThickness - layers.spacerThickness;
  const doping =
    (ELECTRON_CHARGE * layers.sheetDoping * depth) / (layers.permittivity * VACUUM_PERMITTIVITY);
  return layers.barrierHeight - layers.bandOffset - doping;
}

export function accessResistances(layers: Layers): Record<'Rg' | 'Rd' | 'Rs', number> {
  const { fingers, fingerWidth, sheetResistance, contactResistance } = layers;
  const side = (spacing: number): number =>
    (contactResistance + sheetResistance * spacing) / (fingers * fingerWidth);
  return {
    // A finger that is fed from one end has a third of its resistance.
    Rg: (layers.gateMetalResistance * fingerWidth) / (3 * fingers),
    Rd: side(layers.drainSpacing),
    Rs: side(layers.sourceSpacing),
  };
}
