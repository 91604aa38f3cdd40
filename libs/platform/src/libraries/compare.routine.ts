import { readFileSync } from 'node:fs';
import { readModel } from 'pinchoff/circuit';
import { compareModels, type ModelComparison } from 'pinchoff/methods';

/** The paths of model files, by the models' names. */
export type ModelPaths = Map<string, string>;

export interface ComparedModel extends ModelComparison {
  name: string;
  change: 'added' | 'removed' | 'unchanged' | 'changed';
}

export function compare({
  before,
  after,
}: {
  before: ModelPaths;
  after: ModelPaths;
}): ComparedModel[] {
  const nothing = { drift: {}, points: [] };
  return [...new Set([...after.keys(), ...before.keys()])].map((name) => {
    const [a, b] = [before.get(name), after.get(name)].map(
      (path) => path && readFileSync(path, 'utf8'),
    );
    if (!a) return { name, change: 'added', ...nothing };
    if (!b) return { name, change: 'removed', ...nothing };
    const comparison = compareModels(readModel(a), readModel(b));
    return a === b
      ? { name, change: 'unchanged', ...comparison, obstacle: undefined }
      : { name, change: 'changed', ...comparison };
  });
}
