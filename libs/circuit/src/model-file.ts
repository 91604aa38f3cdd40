import { InputError, messageOf } from 'pinchoff/core';
import { flattener, type Operation, OPERATIONS, unflatten } from 'pinchoff/numerics';
import { BIAS_NAMES } from 'pinchoff/rf';
import { z } from 'zod';
import type { Model } from './model.js';
import { IDENTIFIER, validateCircuit } from './validate.js';

export const MODEL_FORMAT_VERSION = 1;
export const MODEL_FILE_SUFFIX = '.model.json';

const identifier = z.string().regex(IDENTIFIER);
const nodePair = z.tuple([z.string(), z.string()]);
const place = z.int().nonnegative();
const bias = z.partialRecord(z.enum(BIAS_NAMES), z.number()).optional();
const branch = { name: identifier, nodes: nodePair, value: place };
const operation = z.enum(Object.keys(OPERATIONS) as Operation[]);

const modelFile = z.object({
  formatVersion: z.literal(MODEL_FORMAT_VERSION),
  device: z.string(),
  family: z.string(),
  title: z.string(),
  bias,
  temperature: z.number().positive().optional(),
  validity: z.array(
    z.object({ quantity: z.string(), unit: z.string(), low: z.number(), high: z.number() }),
  ),
  circuit: z.object({
    pins: z.array(identifier),
    parameters: z.array(z.object({ name: identifier, value: z.number(), unit: z.string() })),
    elements: z.array(
      z.discriminatedUnion('kind', [
        z.object({ kind: z.literal('resistor'), ...branch, noiseless: z.boolean().optional() }),
        z.object({ kind: z.enum(['capacitor', 'inductor', 'current', 'charge']), ...branch }),
        z.object({ kind: z.literal('noise'), ...branch, exponent: z.number().nonnegative() }),
        z.object({ kind: z.literal('transconductance'), ...branch, control: nodePair }),
      ]),
    ),
  }),
  expressions: z.array(z.union([z.number(), z.string(), z.tuple([operation], place)])),
  variants: z.array(
    z.object({
      name: z.string().regex(/^\w+$/),
      title: z.string(),
      bias,
      values: z.record(identifier, z.number()),
    }),
  ),
});

export function writeModel({ circuit, ...model }: Model): string {
  const { nodes, indexOf } = flattener();
  const elements = circuit.elements.map((element) => ({
    ...element,
    value: indexOf(element.value),
  }));
  return JSON.stringify({
    formatVersion: MODEL_FORMAT_VERSION,
    ...model,
    circuit: { ...circuit, elements },
    expressions: nodes,
  });
}

export function readModel(text: string): Model {
  try {
    const { formatVersion, expressions, circuit, ...model } = modelFile.parse(JSON.parse(text));
    const built = unflatten(expressions);
    const elements = circuit.elements.map((element) => {
      if (!(element.value in built)) throw new RangeError(`${element.name} has no value`);
      return { ...element, value: built[element.value] };
    });
    validateCircuit({ ...circuit, elements });
    return { ...model, circuit: { ...circuit, elements } };
  } catch (error) {
    const cause = error instanceof z.ZodError ? z.prettifyError(error) : messageOf(error);
    throw new InputError(`not a Pinchoff model of format ${MODEL_FORMAT_VERSION}: ${cause}`);
  }
}
