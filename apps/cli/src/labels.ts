import { InputError, quote } from 'pinchoff/core';

/** `--label hot.s2p:vgs=-0.3` as the row of a manifest. */
export function correctionsFrom(
  labels: readonly string[] = [],
): ({ file: string } & Record<string, string>)[] {
  return labels.map((label) => {
    const match = /^(.+?):(\w+)=(.*)$/s.exec(label);
    if (!match) throw new InputError(`${quote(label)} is not of the form FILE:COLUMN=VALUE`);
    return { [match[2]]: match[3], file: match[1] };
  });
}
