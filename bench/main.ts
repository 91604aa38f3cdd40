import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { cpus } from 'node:os';
import type { Figure, Suite } from './harness.js';

const SUFFIX = '.bench.js';

function meetsTarget({ value, atLeast = -Infinity, atMost = Infinity }: Figure): boolean {
  return value >= atLeast && value <= atMost;
}

function describe(figure: Figure): string {
  const { name, value, unit, atLeast, atMost, detail } = figure;
  const notes = [
    atLeast !== undefined && `target at least ${Number(atLeast.toPrecision(3))}`,
    atMost !== undefined && `target at most ${Number(atMost.toPrecision(3))}`,
    detail,
  ].filter(Boolean);
  const verdict = meetsTarget(figure) ? 'ok  ' : 'MISS';
  return `  ${verdict} ${name}: ${Number(value.toPrecision(3))} ${unit}${notes.length > 0 ? ` (${notes.join('; ')})` : ''}`;
}

async function runSuite(name: string): Promise<boolean> {
  const { default: suite } = (await import(`./${name}${SUFFIX}`)) as { default: Suite };
  const figures = await suite();
  console.log([name, ...figures.map(describe)].join('\n'));
  return figures.every(meetsTarget);
}

/** Each in its own process, so that no suite's memory or compiled code affects the next. */
function runSuites(wanted: string[]): boolean {
  console.log(`${cpus().length} cores of ${cpus()[0].model}, Node ${process.version}`);
  const all = readdirSync(import.meta.dirname)
    .filter((file) => file.endsWith(SUFFIX))
    .map((file) => file.slice(0, -SUFFIX.length));
  const statuses = (wanted.length > 0 ? wanted : all).map(
    (name) =>
      spawnSync(process.execPath, [import.meta.filename, '--suite', name], { stdio: 'inherit' })
        .status,
  );
  return statuses.every((status) => status === 0);
}

const args = process.argv.slice(2);
const passed = args[0] === '--suite' ? await runSuite(args[1]) : runSuites(args);
process.exitCode = passed ? 0 : 1;
