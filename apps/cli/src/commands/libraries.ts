import { Argument, type Command } from 'commander';
import type * as Actions from '../remote/libraries.js';
import { jsonOption, lazily, repeated } from './options.js';

const actions = (): Promise<typeof Actions> => import('../remote/libraries.js');
const [EXACT, RANGE] = ['<ORG/LIBRARY@VERSION>', '<ORG/LIBRARY@RANGE>'];

export function addLibraryCommands(program: Command): void {
  const command = (name: string, description: string): Command =>
    program.command(name).description(description).addOption(jsonOption());
  command(
    'publish',
    'publish models as a release; with no --job or --model, the draft of that version',
  )
    .argument(EXACT)
    .addOption(repeated('--job <ID>', 'every model of this job'))
    .addOption(repeated('--model <ID>', 'one model'))
    .option('--notes <TEXT>', 'release notes')
    .option('--draft', 'assemble and judge it, but do not publish')
    .action(lazily(async () => (await actions()).publish));
  command('waive', "waive a draft's failed gate; the reason ships in the release")
    .argument(EXACT)
    .addArgument(new Argument('<GATE>').choices(['simulator', 'physics', 'fit-error', 'drift']))
    .requiredOption('--reason <TEXT>', 'why it may ship all the same')
    .action(lazily(async () => (await actions()).waive));
  command('approve', "approve someone else's draft")
    .argument(EXACT)
    .option('--digest <SHA256>', 'only if it is still the draft that you reviewed')
    .action(lazily(async () => (await actions()).approve));
  for (const [name, status, description] of [
    ['deprecate', 'deprecated', 'advise against a release; ranges then prefer others'],
    ['withdraw', 'withdrawn', 'stop serving a release, for good'],
  ] as const) {
    command(name, description)
      .argument(EXACT)
      .requiredOption('--reason <TEXT>', 'shown to those who pull it')
      .action(lazily(async () => (await actions()).statusSetter(status)));
  }
  command('grant', 'let another organisation pull a library')
    .argument('<ORG/LIBRARY>')
    .argument('<ORGANISATION>')
    .option('--until <TIME>', 'when the grant expires, such as 2030-01-31')
    .option('--revoke', 'take the grant back')
    .action(lazily(async () => (await actions()).grant));
  command('search', 'search the catalogue')
    .argument('[WORD...]')
    .action(lazily(async () => (await actions()).search));
  command(
    'pull',
    'download a release and verify its checksums; with only --lock, each that the lock file names',
  )
    .argument('[ORG/LIBRARY@RANGE]')
    .requiredOption('--out <DIR>', 'where its files go')
    .option('--lock <FILE>', 'keep to the versions in this lock file, and add to it')
    .option('--update', 'resolve the ranges again, and update the lock file')
    .option('--offline', 'use only the lock file and the local cache')
    .action(lazily(async () => (await import('../remote/pull.js')).pull));
  command('verify', "check a pulled release's files against its manifest")
    .argument('<DIR>')
    .option('--online', 'also ask the server whether it is the published one, and not withdrawn')
    .option('--rerun', 'for its owner: also run it again from the raw files, and compare')
    .action(lazily(async () => (await import('../remote/verify.js')).verify));
  command('compare', 'compare two releases electrically')
    .argument('<BEFORE>', 'ORG/LIBRARY@RANGE')
    .argument('<AFTER>', 'ORG/LIBRARY@RANGE')
    .action(lazily(async () => (await import('../remote/electrical.js')).compare));
  command('evaluate', "print a released model's S-parameters and noise as Touchstone")
    .argument(RANGE)
    .argument('<MODEL>')
    .addOption(
      repeated(
        '--set <KEY=VALUE>',
        'vgs, vds, fingers, fingerWidth, temperature, start, stop or points',
      ),
    )
    .action(lazily(async () => (await import('../remote/electrical.js')).evaluate));
}
