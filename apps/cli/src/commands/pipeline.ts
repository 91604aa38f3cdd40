import type { Command } from 'commander';
import { jsonOption, labelOption, lazily, repeated, setOption, strictOption } from './options.js';

const KEY = [
  '--idempotency-key <KEY>',
  'makes a repeat of this command give the first reply',
] as const;

export function addPipelineCommands(program: Command): void {
  program
    .command('login')
    .description('sign in, and save the session; PINCHOFF_URL and PINCHOFF_TOKEN outrank it')
    .option('--url <URL>', "the server's address")
    .option('--email <ADDRESS>', 'the password is asked for, or read from standard input')
    .option('--organisation <NAME>', 'by default, the first that you joined')
    .option('--token <TOKEN>', 'save an API token instead; "-" reads it from standard input')
    .option('--invitation <SECRET>', 'accept an invitation instead')
    .option('--from <FILE>', "take the address and token from a server's first-login.json")
    .action(lazily(async () => (await import('../remote/login.js')).login));
  program
    .command('push')
    .description('upload files, folders or zips as a dataset')
    .argument('<PATH...>')
    .requiredOption('--project <NAME>', 'made if it is new')
    .option('--name <NAME>', 'of the dataset')
    .addOption(labelOption())
    .addOption(strictOption())
    .option(...KEY)
    .addOption(jsonOption())
    .action(lazily(async () => (await import('../remote/push.js')).push));
  program
    .command('submit')
    .description('queue a method')
    .argument('<METHOD>')
    .addOption(repeated('--dataset <ID>', 'a dataset to run it on'))
    .addOption(repeated('--model <ID>', 'an earlier model to build on'))
    .option('--project <NAME>', 'by default, that of the first input')
    .addOption(setOption())
    .option('--wait', 'follow the job to its end')
    .option('--out <DIR>', 'wait, and download its files')
    .option(...KEY)
    .addOption(jsonOption())
    .action(lazily(async () => (await import('../remote/jobs.js')).submit));
  program
    .command('job')
    .description('show, follow, download or cancel a job')
    .argument('<ID>')
    .option('--wait', 'follow it to its end')
    .option('--out <DIR>', 'wait, and download its files')
    .option('--cancel', 'cancel it')
    .addOption(jsonOption())
    .action(lazily(async () => (await import('../remote/jobs.js')).job));
  program
    .command('release')
    .description('take a folder to a release, as a recipe says')
    .argument('<PATH...>')
    .option('--recipe <FILE>', 'the recipe', 'pinchoff.yaml')
    .option('--version <VERSION>', "instead of the recipe's")
    .option('--junit <FILE>', 'write a JUnit report')
    .option('--draft', 'judge the gates, but do not publish')
    .addOption(jsonOption())
    .action(lazily(async () => (await import('../remote/release.js')).release));
  program
    .command('api')
    .description(
      'call any operation of the API, such as createToken or auditLog; with none, list them',
    )
    .argument('[OPERATION]')
    .argument('[KEY=VALUE...]')
    .option(...KEY)
    .action(lazily(async () => (await import('../remote/call.js')).call));
}
