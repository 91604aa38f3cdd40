import type { Schemas } from 'pinchoff/client';
import { type ReactNode, useState } from 'react';
import { Link, useNavigate } from 'react-router';
import { api, usePages } from '../api/requests.js';
import { useProjectFilter } from '../data/datasets.js';
import { useMay } from '../shell/identity.js';
import { ChecksBadge } from '../ui/badges.js';
import { tickColumn, timeColumn } from '../ui/columns.js';
import { Page } from '../ui/page.js';
import { Empty, Paged } from '../ui/states.js';
import { type Column, Table } from '../ui/table.js';
import { errorsText, shortId } from '../ui/words.js';

type Model = Schemas['Model'];

export function Models(): ReactNode {
  const [projectId, filter] = useProjectFilter();
  const [chosen, setChosen] = useState<string[]>([]);
  const navigate = useNavigate();
  const models = usePages(['models', projectId], (page) =>
    api.GET('/v1/models', { params: { query: { ...page, projectId } } }),
  );
  const open = (path: string) => () =>
    void navigate(`${path}?${chosen.map((id) => `model=${id}`).join('&')}`);
  const actions = (
    <>
      <button disabled={chosen.length < 2} onClick={open('/compare')}>
        Compare
      </button>
      {useMay('libraries:write') && (
        <button className="primary" disabled={chosen.length === 0} onClick={open('/draft')}>
          Draft a release
        </button>
      )}
    </>
  );
  return (
    <Page
      title="Models"
      lead="Tick some to see them side by side, or to release them together."
      actions={actions}
    >
      {filter}
      <Paged query={models}>
        {(rows) => <ModelTable rows={rows} ticks={tickColumn(rows, chosen, setChosen)} />}
      </Paged>
    </Page>
  );
}

export function ModelTable({ rows, ticks }: { rows: Model[]; ticks?: Column<Model> }): ReactNode {
  return (
    <Table
      label="Models"
      rows={rows}
      empty={<Empty title="No models yet">Open a dataset and extract a model from it.</Empty>}
      columns={[
        ...(ticks ? [ticks] : []),
        {
          name: 'Model',
          value: ({ name }) => name,
          cell: ({ id, name }) => (
            <>
              <Link to={`/models/${id}`}>{name}</Link> <small>{shortId(id)}</small>
            </>
          ),
        },
        { name: 'Family', value: ({ family }) => family },
        {
          name: 'Errors',
          value: ({ errors }) => errors.s,
          cell: ({ errors }) => errorsText(errors) || '–',
        },
        { name: 'Checks', cell: ({ checks }) => <ChecksBadge checks={checks} /> },
        timeColumn('Made', 'createdAt'),
      ]}
    />
  );
}
