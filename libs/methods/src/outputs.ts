import type { MethodOutput } from './method.js';

/** Several outputs as one, which says nothing twice. */
export function mergeOutputs(outputs: readonly MethodOutput[]): Required<MethodOutput> {
  const warnings = outputs.flatMap((output) => output.warnings ?? []);
  return {
    warnings: [...new Map(warnings.map((warning) => [JSON.stringify(warning), warning])).values()],
    notes: [...new Set(outputs.flatMap((output) => output.notes ?? []))],
    devices: outputs.flatMap((output) => output.devices ?? []),
    models: outputs.flatMap((output) => output.models ?? []),
    tables: outputs.flatMap((output) => output.tables ?? []),
    plots: outputs.flatMap((output) => output.plots ?? []),
    files: outputs.flatMap((output) => output.files ?? []),
  };
}
