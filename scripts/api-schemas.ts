// With --write, saves the API's schemas. Otherwise fails if the saved ones are stale, or if any
// version of them in the git history promised something that the API no longer keeps.
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildSchema, findBreakingChanges, printSchema } from 'graphql';
import { PACKAGE_ROOT } from 'pinchoff/platform';
import { graphqlSchema } from '../apps/api/src/graphql/schema.js';
import { type OpenApi, openApiDocument } from '../apps/api/src/rest/openapi.js';
import { openApiBreaks } from './openapi-breaks.js';

const FOLDER = 'apps/api/schema';

const SCHEMAS = [
  {
    path: `${FOLDER}/openapi.json`,
    text: `${JSON.stringify(openApiDocument(), null, 1)}\n`,
    breaks: (before: string, after: string) =>
      openApiBreaks(JSON.parse(before) as OpenApi, JSON.parse(after) as OpenApi),
  },
  {
    path: `${FOLDER}/schema.graphql`,
    text: `${printSchema(graphqlSchema())}\n`,
    breaks: (before: string, after: string) =>
      findBreakingChanges(buildSchema(before), buildSchema(after)).map(
        ({ description }) => description,
      ),
  },
];

const git = (...args: string[]): string =>
  execFileSync('git', args, { cwd: PACKAGE_ROOT, encoding: 'utf8', maxBuffer: 2 ** 28 });

const faults = new Set<string>();
for (const { path, text, breaks } of SCHEMAS) {
  const file = join(PACKAGE_ROOT, path);
  if (process.argv.includes('--write')) writeFileSync(file, text);
  if (readFileSync(file, 'utf8') !== text) faults.add(`${path} is stale: run "npm run schemas"`);
  for (const commit of git('log', '--format=%H', '--diff-filter=d', '--', path)
    .split('\n')
    .filter(Boolean)) {
    for (const change of breaks(git('show', `${commit}:${path}`), text))
      faults.add(`${path} breaks its clients: ${change}`);
  }
}
console.error(
  faults.size > 0 ? [...faults].join('\n') : 'The API schemas are current, and break nothing.',
);
process.exitCode = faults.size > 0 ? 1 : 0;
