import { Command, CommanderError } from 'commander';
import { PRODUCT_VERSION } from 'pinchoff/core';
import { addLibraryCommands } from './commands/libraries.js';
import { addLocalCommands } from './commands/local.js';
import { addPipelineCommands } from './commands/pipeline.js';
import { EXIT, exitCodeOf, reportError } from './exit.js';

const program = new Command('pinchoff')
  .description('RF transistor measurements in, simulator-ready model libraries out.')
  .version(PRODUCT_VERSION)
  .enablePositionalOptions()
  .exitOverride()
  .addHelpText('after', '\nExit status: 0 success, 1 a failed job or check, 2 bad input or usage.');
addLocalCommands(program.commandsGroup('On this machine:'));
addPipelineCommands(program.commandsGroup('With a server:'));
addLibraryCommands(program.commandsGroup('Libraries:'));

// A reader such as `head` may leave early.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
});

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError)
    process.exitCode = error.exitCode === 0 ? EXIT.success : EXIT.badInput;
  else {
    reportError(error);
    process.exitCode = exitCodeOf(error);
  }
}
