/** The table columns that methods know, and their units: SI, unless the name says otherwise. */
export const QUANTITIES = {
  vgs: 'V',
  vds: 'V',
  vbs: 'V',
  ig: 'A',
  id: 'A',
  /** Of a two-terminal device. */
  voltage: 'V',
  current: 'A',
  capacitance: 'F',
  temperature: 'K',
  frequency: 'Hz',
  /** Available power; of one tone, where there are two. */
  pinDbm: 'dBm',
  poutDbm: 'dBm',
  pout2Dbm: 'dBm',
  pout3Dbm: 'dBm',
  im3Dbm: 'dBm',
  gainDb: 'dB',
  /** Ratios, not percentages. */
  pae: '',
  drainEfficiency: '',
  sourceGammaRe: '',
  sourceGammaIm: '',
  loadGammaRe: '',
  loadGammaIm: '',
  nfDb: 'dB',
  enrDb: 'dB',
  yDb: 'dB',
  hotDbm: 'dBm',
  coldDbm: 'dBm',
  /** Of the receiver alone, for the second-stage correction. */
  receiverHotDbm: 'dBm',
  receiverColdDbm: 'dBm',
  /** The signal that doubles the output power. */
  generatorDbm: 'dBm',
  /** Output noise power in `bandwidth`. */
  noiseDbm: 'dBm',
  bandwidth: 'Hz',
  oip3Dbm: 'dBm',
  lossDb: 'dB',
  pdc: 'W',
  currentNoise: 'A^2/Hz',
} as const;

export type Quantity = keyof typeof QUANTITIES;

export function isQuantity(name: string): name is Quantity {
  return Object.hasOwn(QUANTITIES, name);
}

/** Whether a table of these columns lists the stages of a chain, one in each row. */
export function listsStages(columns: readonly string[]): boolean {
  const has = (...names: Quantity[]): boolean => names.some((name) => columns.includes(name));
  const measured = has('frequency', 'pinDbm', 'sourceGammaRe', 'loadGammaRe');
  return has('nfDb', 'oip3Dbm') && has('gainDb', 'lossDb') && !measured;
}
