import { type Command, Option } from 'commander';
import { jsonOption, labelOption, lazily, setOption, strictOption } from './options.js';

const dataOption = (): Option =>
  new Option('--data <DIR>', 'where everything is kept (default: .pinchoff)');

export function addLocalCommands(program: Command): void {
  program
    .command('serve')
    .description(
      'start the API, the portal and the workers, with an embedded Postgres unless DATABASE_URL is set',
    )
    .addOption(dataOption())
    .option('--port <N>', 'the port, or 0 for any that is free (default: 4680)')
    .option('--host <ADDRESS>', 'the address to listen on (default: 127.0.0.1)')
    .addOption(
      new Option('--only <PART>', 'start one part, to scale it apart').choices(['api', 'worker']),
    )
    .option('--no-example', 'do not publish the simulated example on the first start')
    .action(lazily(async () => (await import('../local/serve.js')).serve));
  program
    .command('backup')
    .description('save the whole installation to one .tar.gz, also while it serves')
    .argument('<FILE>')
    .addOption(dataOption())
    .addOption(jsonOption())
    .action(lazily(async () => (await import('../local/backup.js')).backup));
  program
    .command('restore')
    .description('fill a new data folder, or a new database and bucket, from a backup')
    .argument('<FILE>')
    .addOption(dataOption())
    .addOption(jsonOption())
    .action(lazily(async () => (await import('../local/backup.js')).restoreBackup));
  program
    .command('run')
    .description('run a method on files, folders, zips and .model.json files')
    .argument('<METHOD>')
    .argument('[PATH...]')
    .requiredOption('--out <DIR>', 'where the cards, result.json and report.html go')
    .addOption(setOption())
    .addOption(labelOption())
    .addOption(strictOption())
    .addOption(jsonOption())
    .action(lazily(async () => (await import('../local/run.js')).run));
  program
    .command('methods')
    .description('list the methods, or the options of one')
    .argument('[METHOD]')
    .addOption(jsonOption())
    .action(lazily(async () => (await import('../local/methods.js')).methods));
  program
    .command('inspect')
    .description('show what a file holds, and what it is taken to be')
    .argument('<FILE>')
    .addOption(jsonOption())
    .action(lazily(async () => (await import('../local/inspect.js')).inspect));
  program
    .command('convert')
    .description('write measurements in another format, with their noise data')
    .argument('<PATH...>')
    .addOption(
      new Option('--to <FORMAT>', 'by default, as --out ends').choices([
        'touchstone',
        'mdif',
        'csv',
      ]),
    )
    .requiredOption('--out <PATH>', 'a folder, or one .sNp, .mdf or .csv file')
    .addOption(labelOption())
    .addOption(jsonOption())
    .action(lazily(async () => (await import('../local/convert.js')).convertFiles));
  program
    .command('example')
    .description('write the files of a simulated pHEMT, to try the methods on')
    .argument('<DIR>')
    .action(lazily(async () => (await import('../local/example.js')).writeExample));
}
