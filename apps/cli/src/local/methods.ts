import { METHODS, methodNamed, optionsSchema } from 'pinchoff/methods';
import type { JsonFlag } from '../commands/options.js';
import { describeOptions } from '../schema-help.js';
import { columns, print } from '../terminal.js';

export function methods(name: string | undefined, flags: JsonFlag): void {
  if (name === undefined) {
    const listed = METHODS.map((method) => ({ name: method.name, summary: method.summary }));
    print(listed, flags, columns(listed.map((method) => [method.name, method.summary])));
    return;
  }
  const method = methodNamed(name);
  const { summary, roles } = method;
  const options = optionsSchema(method);
  const text = [
    summary,
    `Uses: ${roles.join(', ')}`,
    '',
    'Options, for --set KEY=VALUE:',
    ...describeOptions(options),
  ];
  print({ name, summary, roles, options }, flags, text.join('\n'));
}
