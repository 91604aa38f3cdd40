import type { Model, Parameter, Variant } from 'pinchoff/circuit';
import { InputError, quote } from 'pinchoff/core';

type Values = Readonly<Record<string, number>>;

export interface Tuning {
  parameters: Values;
  variants: Readonly<Record<string, Values>>;
}

/** One value that was set by hand. */
export interface Change extends Parameter {
  before: number;
  variant?: Variant;
}

/** The values that differ from the model's own. */
export function changesOf({ circuit, variants }: Model, tuning: Tuning): Change[] {
  const within = (values: Values, variant?: Variant): Change[] =>
    Object.entries(values).map(([name, value]) => {
      const parameter = circuit.parameters.find((one) => one.name === name);
      if (!parameter) {
        const known = circuit.parameters.map((one) => one.name).join(', ');
        throw new InputError(`the model has no parameter ${quote(name)}; it has ${known}`);
      }
      return { ...parameter, value, before: variant?.values[name] ?? parameter.value, variant };
    });
  const ofVariants = Object.entries(tuning.variants).flatMap(([name, values]) => {
    const variant = variants.find((one) => one.name === name);
    if (!variant) throw new InputError(`the model has no variant ${quote(name)}`);
    return within(values, variant);
  });
  return [...within(tuning.parameters), ...ofVariants].filter(
    ({ value, before }) => value !== before,
  );
}

export function changed(model: Model, changes: readonly Change[]): Model {
  const valuesOf = (variant?: Variant): Partial<Values> =>
    Object.fromEntries(
      changes.filter((one) => one.variant === variant).map(({ name, value }) => [name, value]),
    );
  const own = valuesOf();
  const parameters = model.circuit.parameters.map((one) => ({
    ...one,
    value: own[one.name] ?? one.value,
  }));
  return {
    ...model,
    title: `${model.title.replace(/, tuned by hand$/, '')}, tuned by hand`,
    circuit: { ...model.circuit, parameters },
    variants: model.variants.map((variant) => ({
      ...variant,
      values: Object.assign({}, variant.values, valuesOf(variant)),
    })),
  };
}
