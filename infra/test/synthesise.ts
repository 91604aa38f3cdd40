// Runs the app once for all the tests. The CDK's command would first look for credentials.
import { execFileSync } from 'node:child_process';
import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { REPOSITORY } from '../src/repository.js';
import { ASSEMBLY, CONTEXT } from './example.js';

const { context } = JSON.parse(readFileSync(join(REPOSITORY, 'infra/cdk.json'), 'utf8')) as {
  context: object;
};

rmSync(ASSEMBLY, { recursive: true, force: true });
execFileSync(process.execPath, [join(import.meta.dirname, '../src/main.js')], {
  stdio: 'inherit',
  env: {
    CDK_OUTDIR: ASSEMBLY,
    CDK_CONTEXT_JSON: JSON.stringify({
      ...context,
      ...CONTEXT,
      'aws:cdk:disable-asset-staging': true,
    }),
  },
});
