import type { Estimate } from 'pinchoff/core';
import type { LabelledSweep } from 'pinchoff/formats';
import type { Bias } from 'pinchoff/rf';
import {
  allElements,
  type ElementValues,
  type SmallSignalElements,
} from '../small-signal/elements.js';
import { circuitEmbedding, type Embedding } from './embedding.js';

/** A transistor at one bias, without its intrinsic noise. */
export interface BiasedFet {
  bias: Bias;
  /** Its S-parameters as they were measured, if they were. */
  sweep?: LabelledSweep;
  file?: string;
  elements: SmallSignalElements;
  /** Of the elements, where they were fitted in this run. */
  estimates: Partial<Record<string, Estimate>>;
  /** In kelvin. */
  ambient: number;
  embeddingAt(hertz: number): Embedding;
  /** The same for the core: the intrinsic device with Rg and Rs, and nothing outside them. */
  coreAt(hertz: number): Embedding;
}

type Description = Pick<BiasedFet, 'bias' | 'sweep' | 'file' | 'ambient'> &
  Partial<Pick<BiasedFet, 'estimates'>>;

/** The embedding is that of the equivalent circuit, unless a more exact one is given. */
export function biasedFet(
  values: ElementValues,
  description: Description,
  embeddingAt = (hertz: number): Embedding => circuitEmbedding(values, hertz, description.ambient),
): BiasedFet {
  const core = { ...withoutPads(values), Lg: 0, Ld: 0, Ls: 0, Rd: 0 };
  return {
    estimates: {},
    ...description,
    elements: allElements(values),
    embeddingAt: remembered(embeddingAt),
    coreAt: remembered((hertz) => circuitEmbedding(core, hertz, description.ambient)),
  };
}

/** Without the pads, and all that lies outside them. */
export function withoutPads(values: ElementValues): ElementValues {
  const outside = { Lwg: 0, Lwd: 0, Lws: 0, Ckg: 0, Ckd: 0, Ckgd: 0, tauG: 0, tauD: 0 };
  return { ...values, Cpg: 0, Cpd: 0, Cpgd: 0, ...outside };
}

/** The noise models divide by gm and Cgs, and describe a saturated channel. */
export function amplifies({ elements, bias, sweep }: BiasedFet): boolean {
  const cold = bias.vds === 0 || sweep?.role === 'pinchoff' || sweep?.role === 'forward';
  return !cold && elements.gm > 0 && elements.Cgs > 0;
}

function remembered(compute: (hertz: number) => Embedding): (hertz: number) => Embedding {
  const known = new Map<number, Embedding>();
  return (hertz) => {
    const embedding = known.get(hertz) ?? compute(hertz);
    known.set(hertz, embedding);
    return embedding;
  };
}
