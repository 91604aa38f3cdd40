import { useQueries, useQuery } from '@tanstack/react-query';
import type { Schemas } from 'pinchoff/client';
import type { InspectedSweep, Inspection } from 'pinchoff/formats';
import { maxBy } from 'pinchoff/numerics';
import { cutoffFrequencies, describeBias, type Network } from 'pinchoff/rf';
import { type ReactNode, useMemo } from 'react';
import { measurementQuery } from '../api/records.js';
import { Figures } from '../plots/figure.js';
import { indexIn, toggled, useAddress } from '../ui/address.js';
import { Select } from '../ui/form.js';
import { Facts } from '../ui/page.js';
import { Empty, Failure, Loaded } from '../ui/states.js';
import { quantity } from '../ui/words.js';
import { biasMap } from './bias-map.js';
import { BiasMapFigure, BiasPicker, Views } from './controls.js';
import { networkOf } from './network-charts.js';
import { type DataTable, tableCharts } from './table-charts.js';

type DataFile = Schemas['DataFile'];
type Part = InspectedSweep | DataTable;

/** A sweep or a table that is drawn. Its key is its file's id and its place in that file. */
interface Shown {
  key: string;
  name: string;
  part: Part;
}

/** The list of files holds this many on each side of the one that is shown. */
const NEIGHBOURS = 250;

const partsOf = ({ sweeps, tables }: Inspection): Part[] => [...sweeps, ...tables];

function describePart(part: Part): string {
  const known = Object.keys(part.bias).length > 0 ? [describeBias(part.bias)] : [];
  const variables =
    'variables' in part ? Object.entries(part.variables).map((entry) => entry.join(' = ')) : [];
  return [
    ...known,
    ...variables,
    ...(part.role === 'hot' && known.length > 0 ? [] : [part.role]),
  ].join(', ');
}

export default function Explorer({ files }: { files: DataFile[] }): ReactNode {
  const [query, change] = useAddress();
  const readable = useMemo(() => files.filter(({ kind }) => kind === 'measurement'), [files]);
  if (readable.length === 0)
    return <Empty title="No file of this dataset could be read as a measurement" />;
  const file =
    readable.find(({ id }) => id === query.get('file')) ??
    maxBy(readable, ({ sweeps, roles }) => sweeps + Number(roles.includes('hot')));
  const place = readable.indexOf(file);
  const near = readable.slice(Math.max(0, place - NEIGHBOURS), place + NEIGHBOURS);
  const picker = (
    <Select
      label="File"
      options={near.map(({ id, name }) => [id, name])}
      value={file.id}
      onChange={({ target }) => change({ file: target.value, bias: undefined })}
    />
  );
  return <FilePlots file={file} picker={picker} />;
}

function FilePlots({ file, picker }: { file: DataFile; picker: ReactNode }): ReactNode {
  const [query, change] = useAddress();
  const measurement = useQuery(measurementQuery(file.id));
  const { data } = measurement;
  const { parts, names, map, usual } = useMemo(() => survey(data), [data]);
  const index = indexIn(parts, query.get('bias'), usual);
  const onPick = (next: number): void => change({ bias: String(next) });
  const key = `${file.id}:${index}`;
  const kept = query.getAll('overlay');
  const { overlays, error } = useOverlays(kept);
  const part = parts.at(index);
  const name = kept.length > 0 ? `${file.name}: ${names[index]}` : names[index];
  return (
    <div className="workbench">
      <div className="stack">
        <div className="card stack">
          {picker}
          {parts.length > 1 && <BiasPicker {...{ names, index, onPick }} />}
          <button
            disabled={!part || kept.includes(key)}
            onClick={() => change({ overlay: [...kept, key] })}
          >
            Keep as an overlay
          </button>
          {overlays.map((overlay) => (
            <button
              key={overlay.key}
              className="chip"
              aria-label={`Remove the overlay ${overlay.name}`}
              onClick={() => change({ overlay: toggled(kept, overlay.key) })}
            >
              {overlay.name}
            </button>
          ))}
          {error && <Failure error={error} retry={() => change({ overlay: undefined })} />}
          {part && 's' in part && <SweepFacts sweep={part} network={networkOf(part)} />}
        </div>
        {map && <BiasMapFigure {...{ map, index, onPick }} />}
      </div>
      <div>
        <Loaded query={measurement}>
          {() =>
            part && (
              <PartPlots
                shown={[{ key, name, part }, ...overlays.filter((one) => one.key !== key)]}
              />
            )
          }
        </Loaded>
      </div>
    </div>
  );
}

/** What the pickers need of a file. It opens at its highest gain. */
function survey(measurement?: Inspection): {
  parts: Part[];
  names: string[];
  map: ReturnType<typeof biasMap>;
  usual: number;
} {
  const parts = measurement ? partsOf(measurement) : [];
  const gains = parts.map((part) => {
    const s21 = 's' in part ? part.s.at(part.s.length >> 2)?.at(1)?.[0] : undefined;
    return s21 ? 20 * Math.log10(Math.hypot(...s21)) : -Infinity;
  });
  const biases = parts.map(({ bias }) => bias);
  const map = biasMap(
    'Gain over bias',
    { label: '|S21| a quarter into the band', unit: 'dB' },
    biases,
    (k) => gains[k],
  );
  return {
    parts,
    names: parts.map(describePart),
    map,
    usual: Math.max(0, gains.indexOf(Math.max(...gains))),
  };
}

function useOverlays(keys: string[]): { overlays: Shown[]; error?: Error } {
  const ids = [...new Set(keys.map((key) => key.split(':')[0]))];
  const results = useQueries({ queries: ids.map(measurementQuery) });
  const overlays = keys.flatMap((key) => {
    const [id, place] = key.split(':');
    const { data } = results[ids.indexOf(id)];
    const part = data && partsOf(data).at(Number(place));
    return part ? [{ key, part, name: `${data.file}: ${describePart(part)}` }] : [];
  });
  return { overlays, error: results.find(({ error }) => error)?.error ?? undefined };
}

function PartPlots({ shown }: { shown: Shown[] }): ReactNode {
  if ('s' in shown[0].part) {
    const traces = shown.flatMap(({ name, part }) =>
      's' in part ? [{ name, style: 'line' as const, network: networkOf(part) }] : [],
    );
    return <Views traces={traces} />;
  }
  const tables = shown.flatMap(({ name, part }, k) =>
    's' in part
      ? []
      : [
          {
            name: k > 0 ? name : '',
            style: k > 0 ? ('dashed' as const) : ('line' as const),
            table: part,
          },
        ],
  );
  const charts = tableCharts(tables);
  return charts.length > 0 ? (
    <Figures charts={charts} />
  ) : (
    <Empty title="Nothing varies in this table" />
  );
}

function SweepFacts({
  sweep: { bias, frequency, z0 },
  network,
}: {
  sweep: InspectedSweep;
  network: Network;
}): ReactNode {
  const { ft, fmax } = z0.length === 2 ? cutoffFrequencies(network) : {};
  const cutoff = (one: typeof ft): string | undefined =>
    one && `${quantity(one.frequency, 'Hz', 3)}${one.extrapolated ? ', extrapolated' : ''}`;
  return (
    <Facts
      facts={[
        ['Band', `${quantity(frequency[0], 'Hz')} to ${quantity(frequency.at(-1), 'Hz')}`],
        ['Id', bias.id !== undefined && quantity(bias.id, 'A')],
        ['fT', cutoff(ft)],
        ['fmax', cutoff(fmax)],
        ['Ports', z0.length > 4 && `${z0.length}; the first four are drawn`],
      ]}
    />
  );
}
