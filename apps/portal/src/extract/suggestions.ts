import type { Schemas } from 'pinchoff/client';
import type { Role } from 'pinchoff/formats';

/** A method is suggested for data that have one role out of each of its lists. */
const NEEDS: Partial<Record<string, Role[][]>> = {
  auto: [['hot', 'iv']],
  'small-signal': [['hot', 'pinchoff', 'forward']],
  'large-signal': [['iv']],
  noise: [['tuner', 'f50']],
  neural: [['iv', 'diode-iv']],
  calibrate: [['thru', 'line', 'reflect', 'load', 'error-terms']],
  deembed: [
    ['open', 'short', 'input-network', 'output-network'],
    ['hot', 'pinchoff', 'forward', 'other'],
  ],
  network: [['hot', 'other']],
  power: [['power-sweep', 'two-tone', 'load-pull', 'source-pull']],
  'noise-figure': [['y-factor', 'flicker']],
};

/** These start from a model's page, since data alone are not enough for them. */
const FROM_A_MODEL = ['tune'];

/** The methods that fit the data, the most useful first; and the others that can read any of it. */
export function sortMethods(
  methods: Schemas['Method'][],
  roles: readonly string[],
): Record<'suggested' | 'others', Schemas['Method'][]> {
  const has = (wanted: readonly string[]): boolean => wanted.some((role) => roles.includes(role));
  const suggested = Object.entries(NEEDS).flatMap(([name, needs]) =>
    needs?.every(has) ? methods.filter((method) => method.name === name) : [],
  );
  const others = methods.filter(
    (method) =>
      !suggested.includes(method) && !FROM_A_MODEL.includes(method.name) && has(method.roles),
  );
  return { suggested, others };
}
