import type { Schemas } from 'pinchoff/client';
import { percent } from 'pinchoff/core';
import { FIGURE_UNITS, type FigureName } from 'pinchoff/methods';
import { describeBias } from 'pinchoff/rf';
import type { ReactNode } from 'react';
import { api, useAll, useReply } from '../api/requests.js';
import { useAddress } from '../ui/address.js';
import { Notices, Status } from '../ui/badges.js';
import { Select } from '../ui/form.js';
import { Empty, Loaded } from '../ui/states.js';
import { type Column, Table } from '../ui/table.js';
import { quantity } from '../ui/words.js';
import { LIBRARY, nameOf, RELEASE } from './names.js';

type Compared = Schemas['ComparedModel'];

export const DRIFTS = { id: 'Id', gm: 'gm', ft: 'fT', fmax: 'fmax', nfminDb: 'NFmin', s: 'S' };

/** What has changed electrically since an earlier release: by default, the one before. */
export function Difference({ release }: { release: Schemas['Release'] }): ReactNode {
  const [query, change] = useAddress();
  const { version, ...path } = nameOf(release);
  const all =
    useAll(['releases', path], (page) =>
      api.GET(`${LIBRARY}/releases`, { params: { path, query: page } }),
    ).data ?? [];
  const others = all
    .filter((one) => one.version !== version && one.status !== 'withdrawn')
    .map((one) => one.version);
  const against = query.get('against') ?? release.previous ?? '';
  return (
    <>
      {others.length > 0 && (
        <div className="filters">
          <Select
            label="Against"
            options={against ? others : ['', ...others]}
            value={against}
            onChange={({ target }) => change({ against: target.value })}
          />
        </div>
      )}
      {against ? (
        <Comparison release={release} against={against} />
      ) : (
        <Empty title="There is no earlier release to compare with" />
      )}
    </>
  );
}

function Comparison({
  release,
  against,
}: {
  release: Schemas['Release'];
  against: string;
}): ReactNode {
  const comparison = useReply(['comparison', release.id, release.digest, against], () =>
    api.GET(`${RELEASE}/comparison`, { params: { path: nameOf(release), query: { against } } }),
  );
  const drifts = Object.entries(DRIFTS).map(([key, name]): Column<Compared> => ({
    name,
    kind: 'number',
    cell: ({ drift }) => {
      const value = drift[key as keyof typeof DRIFTS];
      return value === undefined
        ? '–'
        : key === 'nfminDb'
          ? quantity(value, 'dB', 3)
          : percent(value);
    },
  }));
  return (
    <Loaded query={comparison}>
      {({ models }) => (
        <>
          <Table
            label="Changes"
            rows={models}
            columns={[
              { name: 'Model', value: ({ name }) => name },
              { name: 'Change', cell: ({ change }) => <Status of={change} /> },
              ...drifts,
            ]}
          />
          <small>
            Each is the RMS change over the RMS value, across the biases; for NFmin, the largest
            change.
          </small>
          <Notices
            tone="warn"
            title="Could not be compared"
            items={models.flatMap(({ name, obstacle }) =>
              obstacle ? [`${name}: ${obstacle}`] : [],
            )}
          />
          {models.map((model) => model.points.length > 0 && <Points key={model.name} {...model} />)}
        </>
      )}
    </Loaded>
  );
}

function Points({ name, points }: Compared): ReactNode {
  const figures = (Object.keys(FIGURE_UNITS) as FigureName[]).filter((key) =>
    points.some(({ after }) => after[key] !== undefined),
  );
  return (
    <details className="stack">
      <summary>{name}, bias by bias</summary>
      <Table
        label={`Changes of ${name}`}
        rows={points}
        columns={[
          { name: 'Bias', cell: ({ bias }) => describeBias(bias) },
          ...figures.map((key): Column<Compared['points'][number]> => ({
            name: DRIFTS[key],
            kind: 'number',
            cell: ({ before, after }) =>
              [before, after].map((side) => quantity(side[key], FIGURE_UNITS[key])).join(' → '),
          })),
          { name: 'S', kind: 'number', value: ({ s }) => s, cell: ({ s }) => percent(s) },
        ]}
      />
    </details>
  );
}
