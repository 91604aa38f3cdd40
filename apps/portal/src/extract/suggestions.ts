import type { Schemas } from 'pinchoff/client';

/** These start from a model's page, since data alone are not enough for them. */
const FROM_A_MODEL = ['tune'];

/** The methods that fit the data, in the catalogue's order; and the others that can read any of it. */
export function sortMethods(
  methods: Schemas['Method'][],
  roles: readonly string[],
): Record<'suggested' | 'others', Schemas['Method'][]> {
  const has = (wanted: readonly string[]): boolean => wanted.some((role) => roles.includes(role));
  const suggested = methods.filter(({ suggestedFor }) => suggestedFor?.every(has));
  const others = methods.filter(
    (method) =>
      !suggested.includes(method) && !FROM_A_MODEL.includes(method.name) && has(method.roles),
  );
  return { suggested, others };
}
