import { recognise } from './headings.js';
import { conversion } from './units.js';

/** For a heading such as 'Id (mA/mm)': the current that it gives, and its unit in A/m. */
export function perWidth(heading: string): { name: 'id' | 'ig'; ampsPerMetre: number } | undefined {
  const { meaning: name, unit = '' } = recognise(heading) ?? {};
  const parts = /^(.?a)\s*\/\s*(.?m)$/i.exec(unit);
  if (!parts || (name !== 'id' && name !== 'ig')) return undefined;
  const [amps, metres] = [conversion(parts[1], 'A')?.(1), conversion(parts[2], 'm')?.(1)];
  return amps && metres ? { name, ampsPerMetre: amps / metres } : undefined;
}
