import { capacitor, conductance, type Element, GROUND, transconductance } from 'pinchoff/circuit';

/** In radians, within the band. */
const PHASE_ERROR = 2e-5;

/**
 * Two all-pass copies of the voltage of `input`, of which the second lags the first by 90 degrees
 * across a band. A correlation with a constant imaginary part needs that shift, which no single
 * causal filter gives; but noise does not mind the phase that both copies share.
 */
export function quadraturePair(
  input: string,
  band: readonly [number, number],
): { leading: string; lagging: string; elements: Element[] } {
  const ends = [input, input];
  const elements = equirippleCorners(band).flatMap((hertz, k) => {
    const [from, to] = [ends[k % 2], `${input}_q${k + 1}`];
    ends[k % 2] = to;
    return allPass(from, to, hertz);
  });
  return { lagging: ends[0], leading: ends[1], elements };
}

/** (1 - s t) / (1 + s t), as twice a low-pass less its input. */
export function allPass(from: string, to: string, hertz: number): Element[] {
  const low = `${to}l`;
  return [
    transconductance(`G${low}`, [low, GROUND], [low, from], 1),
    capacitor(`C${low}`, [low, GROUND], 1 / (2 * Math.PI * hertz)),
    transconductance(`G${to}_low`, [GROUND, to], [low, GROUND], 2),
    transconductance(`G${to}_direct`, [to, GROUND], [from, GROUND], 1),
    conductance(`G${to}`, [to, GROUND], 1),
  ];
}

/** Zolotarev's rising corner frequencies, which the two chains take in turn. */
function equirippleCorners([low, high]: readonly [number, number]): number[] {
  const perSection = Math.PI ** 2 / (2 * Math.log((4 * high) / low));
  const sections = Math.ceil(Math.log(4 / PHASE_ERROR) / perSection);
  return Array.from(
    { length: sections },
    (_, k) => low * Math.tan(amplitude((k + 0.5) / sections, low / high)),
  );
}

/** Jacobi's am(u) at a share of the quarter period, by the arithmetic-geometric mean. */
function amplitude(share: number, complementaryModulus: number): number {
  const ratios: number[] = [];
  for (let [a, b] = [1, complementaryModulus]; a - b > 1e-15 * a;) {
    ratios.push((a - b) / (a + b));
    [a, b] = [(a + b) / 2, Math.sqrt(a * b)];
  }
  return ratios.reduceRight(
    (angle, ratio) => (angle + Math.asin(ratio * Math.sin(angle))) / 2,
    (2 ** ratios.length * share * Math.PI) / 2,
  );
}
