import { oneLine } from 'pinchoff/core';
import type { Sweep } from 'pinchoff/formats';
import { isSameGrid, renormalise, STANDARD_IMPEDANCE } from 'pinchoff/rf';

const S_COLUMNS = ['1,1', '1,2', '2,1', '2,2'].map((at) => `R:S(${at}) I:S(${at})`).join(' ');

/**
 * IC-CAP's MDM, so that a corrected file can go back where it came from. Undefined for what it
 * cannot hold: noise parameters, differing grids, or variables other than voltages and currents.
 */
export function mdmText(sweeps: readonly Sweep[], comments: readonly string[]): string | undefined {
  const settings = sweeps.map(
    ({ bias, variables }) => new Map(Object.entries({ ...variables, ...bias })),
  );
  const names = [...new Set(settings.flatMap((setting) => [...setting.keys()]))];
  const [voltages, currents] = [/^v[a-z]{1,3}$/i, /^i[a-z]{1,3}$/i].map((kind) =>
    names.filter((name) => kind.test(name)),
  );
  const { frequency } = sweeps[0];
  const fits =
    sweeps.every(
      (sweep) => !sweep.noise && sweep.z0.length === 2 && isSameGrid(sweep.frequency, frequency),
    ) &&
    settings.every((setting) => names.every((name) => typeof setting.get(name) === 'number')) &&
    voltages.length + currents.length === names.length &&
    (voltages.length > 0 || sweeps.length === 1);
  if (!fits) return undefined;

  const node = (name: string): string => `${name[1].toUpperCase()} GROUND DEFAULT`;
  // The biases need not form a grid, so the first voltage lists them all, and the others follow it.
  const inputs = voltages.map((name, k) => {
    const sweep = k === 0 ? `LIST 2 ${sweeps.length}` : `LSYNC ${voltages[0]}`;
    return `  ${name} V ${node(name)} 0 ${sweep} ${settings.map((setting) => setting.get(name)).join(' ')}`;
  });
  const blocks = sweeps.map((sweep, index) => {
    const { s } = renormalise(sweep, STANDARD_IMPEDANCE);
    const amps = currents.map((name) => settings[index].get(name));
    return [
      '',
      'BEGIN_DB',
      ...voltages.map((name) => ` ICCAP_VAR ${name} ${String(settings[index].get(name))}`),
      '',
      ` #${['freq', ...currents, S_COLUMNS].join(' ')}`,
      Array.from(
        frequency,
        (hertz, k) => `  ${[hertz, ...amps, ...s.subarray(8 * k, 8 * k + 8)].join(' ')}`,
      ).join('\n'),
      'END_DB',
    ].join('\n');
  });
  const header = [
    '! VERSION = 6.00',
    ...comments.map((comment) => `! ${oneLine(comment)}`),
    'BEGIN_HEADER',
    ' ICCAP_INPUTS',
    `  freq F LIST 1 ${frequency.length} ${frequency.join(' ')}`,
    ...inputs,
    ' ICCAP_OUTPUTS',
    ...currents.map((name) => `  ${name} I ${node(name)} M`),
    `  S S ${voltages.some((name) => /^vc/i.test(name)) ? 'B C' : 'G D'} GROUND NWA M`,
    'END_HEADER',
  ];
  return `${[...header, ...blocks].join('\n')}\n`;
}
