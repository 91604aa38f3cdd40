import { readFileSync } from 'node:fs';
import { readModel } from 'pinchoff/circuit';
import { InputError } from 'pinchoff/core';
import { datasheetOf, writeDatasheet } from 'pinchoff/methods';
import type { RoutineContext } from '../sandbox/protocol.js';
import type { StagedFile } from '../storage/scratch.js';
import { DATASHEET_SUFFIX, type ReleasedModel } from './manifest.js';

export interface AssembleRequest {
  /** `organisation/library@version`. */
  release: string;
  include: string;
  models: { model: ReleasedModel; definitionPath: string; spicePath: string }[];
}

/** The files that a release adds to its cards: the include file, and a model card for each. */
export function assemble(
  { release, include, models }: AssembleRequest,
  { scratch }: RoutineContext,
): StagedFile[] {
  checkSubcircuitsDiffer(models);
  const sheets = models.flatMap(({ model: { id, jobId, ...result }, definitionPath }) => {
    const sheet = datasheetOf(readModel(readFileSync(definitionPath, 'utf8')), result);
    return [
      {
        name: result.name + DATASHEET_SUFFIX.page,
        text: writeDatasheet(sheet, `Part of ${release}`),
      },
      { name: result.name + DATASHEET_SUFFIX.data, text: JSON.stringify(sheet) },
    ];
  });
  const lines = [
    `* ${release}: every SPICE card of the release`,
    ...models.map(({ model }) => `.include "${model.name}.lib"`),
  ];
  return [{ name: include, text: `${lines.join('\n')}\n` }, ...sheets].map(({ name, text }) => ({
    name,
    ...scratch.write(text),
  }));
}

/** A simulator would keep one of two subcircuits of a name, and only warn. */
function checkSubcircuitsDiffer(models: AssembleRequest['models']): void {
  const owners = new Map<string, string>();
  for (const { model, spicePath } of models) {
    for (const [, name] of readFileSync(spicePath, 'utf8')
      .toLowerCase()
      .matchAll(/^\.subckt\s+(\S+)/gm)) {
      const owner = owners.get(name) ?? model.name;
      if (owner !== model.name)
        throw new InputError(`${owner} and ${model.name} both define the subcircuit ${name}`);
      owners.set(name, owner);
    }
  }
}
