import { reply } from 'pinchoff/client';
import type { JsonFlag } from '../commands/options.js';
import { describeAmounts } from '../summary.js';
import { columns, print, warn } from '../terminal.js';
import { inputOf, operationNamed } from './call.js';
import { RELEASE, releaseNamed } from './names.js';
import { server } from './server.js';

export async function compare(before: string, after: string, flags: JsonFlag): Promise<void> {
  const { organisation, library, version } = releaseNamed(before, 'latest');
  const query = { against: version, againstOrganisation: organisation, againstLibrary: library };
  const comparison = await reply(
    server().GET(`${RELEASE}/comparison`, {
      params: { path: releaseNamed(after, 'latest'), query },
    }),
  );
  const rows = comparison.models.map(({ name, change, drift, obstacle }) => [
    name,
    change,
    obstacle ?? describeAmounts(drift),
  ]);
  print(comparison, flags, `From ${comparison.before} to ${comparison.after}:\n${columns(rows)}`);
}

export async function evaluate(
  name: string,
  model: string,
  flags: JsonFlag & { set?: string[] },
): Promise<void> {
  const query = inputOf(operationNamed('evaluateRelease'), flags.set ?? []);
  const params = { path: { ...releaseNamed(name, 'latest'), model }, query };
  const evaluation = await reply(server().GET(`${RELEASE}/models/{model}/response`, { params }));
  warn(evaluation.warnings.map((message) => ({ message })));
  print(evaluation, flags, evaluation.touchstone.trimEnd());
}
