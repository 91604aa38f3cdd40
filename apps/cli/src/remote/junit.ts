export interface TestCase {
  group: string;
  name: string;
  failure?: string;
  /** Why it was neither passed nor failed: a waiver, or a wait for approval. */
  skipped?: string;
}

/** XML cannot hold most control characters, even escaped. */
function escaped(text: string): string {
  return text
    .replace(/[^\P{Cc}\n]|[\p{Surrogate}\uFFFE\uFFFF]/gu, ' ')
    .replace(/[&<>"\n]/g, (mark) => `&#${mark.charCodeAt(0)};`);
}

export function writeJunit(suite: string, cases: readonly TestCase[]): string {
  const tally = (key: 'failure' | 'skipped'): number =>
    cases.filter((one) => one[key] !== undefined).length;
  const lines = cases.map(({ group, name, failure, skipped }) => {
    const [tag, message] = failure === undefined ? ['skipped', skipped] : ['failure', failure];
    const inner = message === undefined ? '' : `<${tag} message="${escaped(message)}"/>`;
    return `<testcase classname="${escaped(group)}" name="${escaped(name)}">${inner}</testcase>`;
  });
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    '<testsuites>',
    `<testsuite name="${escaped(suite)}" tests="${cases.length}" failures="${tally('failure')}" skipped="${tally('skipped')}">`,
    ...lines,
    '</testsuite>',
    '</testsuites>\n',
  ].join('\n');
}
