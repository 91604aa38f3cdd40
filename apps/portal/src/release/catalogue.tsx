import type { Schemas } from 'pinchoff/client';
import { type ReactNode, useDeferredValue } from 'react';
import { Link } from 'react-router';
import { api, usePages } from '../api/requests.js';
import { useAddress } from '../ui/address.js';
import { Badge } from '../ui/badges.js';
import { Field } from '../ui/form.js';
import { Page } from '../ui/page.js';
import { Empty, Paged } from '../ui/states.js';
import { Table } from '../ui/table.js';
import { pageOf } from './names.js';

export function Catalogue(): ReactNode {
  const [query, change] = useAddress();
  const typed = query.get('search') ?? '';
  const search = useDeferredValue(typed) || undefined;
  const libraries = usePages(['libraries', search], (page) =>
    api.GET('/v1/libraries', { params: { query: { ...page, search } } }),
  );
  return (
    <Page title="Libraries" lead="Your own, those granted to you, and the public ones.">
      <div className="filters">
        <Field
          label="Search by name, device or family"
          type="search"
          maxLength={200}
          value={typed}
          onChange={({ target }) => change({ search: target.value })}
        />
      </div>
      <Paged query={libraries}>
        {(rows) =>
          search && rows.length === 0 ? (
            <Empty title="No library matches" />
          ) : (
            <LibraryTable rows={rows} />
          )
        }
      </Paged>
    </Page>
  );
}

export function Access({ own, visibility }: Schemas['Library']): ReactNode {
  return <Badge>{visibility === 'public' ? 'Public' : own ? 'Private' : 'Granted'}</Badge>;
}

export function LibraryTable({ rows }: { rows: Schemas['Library'][] }): ReactNode {
  return (
    <Table
      label="Libraries"
      rows={rows}
      empty={
        <Empty title="No libraries yet">
          Draft a release from a model, or ask a foundry to grant you one of theirs.
        </Empty>
      }
      columns={[
        {
          name: 'Library',
          value: ({ path }) => path,
          cell: ({ path }) => <Link to={`/libraries/${path}`}>{path}</Link>,
        },
        {
          name: 'Latest',
          cell: ({ path, latest }) =>
            latest ? (
              <Link to={pageOf({ library: path, version: latest })}>{latest}</Link>
            ) : (
              'None published'
            ),
        },
        { name: 'Access', cell: Access },
        { name: 'Description', kind: 'prose', cell: ({ description }) => description },
      ]}
    />
  );
}
