import { useQuery } from '@tanstack/react-query';
import type { Schemas } from 'pinchoff/client';
import type { Datasheet } from 'pinchoff/methods';
import { describeBias } from 'pinchoff/rf';
import type { ReactNode } from 'react';
import { fixed, parsed } from '../api/records.js';
import { api } from '../api/requests.js';
import { Figures } from '../plots/figure.js';
import { usePathPart } from '../ui/address.js';
import { ChecksBadge, Status } from '../ui/badges.js';
import { CheckTable } from '../ui/columns.js';
import { Copyable } from '../ui/copyable.js';
import { Facts, Page, Section } from '../ui/page.js';
import { Loaded } from '../ui/states.js';
import { Table } from '../ui/table.js';
import { capitalised, errorsText, quantity } from '../ui/words.js';
import { fileUrl, nameOf, pageOf, RELEASE } from './names.js';
import { Retirement, useRelease } from './release.js';

export function ModelCard(): ReactNode {
  return <Loaded query={useRelease()}>{(release) => <Card release={release} />}</Loaded>;
}

function Card({ release }: { release: Schemas['Release'] }): ReactNode {
  const name = usePathPart('model');
  const path = { ...nameOf(release), file: `${name}.datasheet.json` };
  const sheet = useQuery(
    fixed(['datasheet', path, release.digest], () =>
      parsed<Datasheet>(api.GET(`${RELEASE}/files/{file}`, { params: { path }, parseAs: 'text' })),
    ),
  );
  return (
    <Page
      title={name}
      trail={[
        ['Libraries', '/libraries'],
        [release.library, `/libraries/${release.library}`],
        [release.version, pageOf(release)],
      ]}
      status={
        <>
          <Status of={release.status} />
          {sheet.data && <ChecksBadge checks={sheet.data.checks} />}
        </>
      }
      lead={capitalised(sheet.data?.title ?? '')}
    >
      <Retirement {...release} />
      <Loaded query={sheet}>{(found) => <Sheet sheet={found} release={release} />}</Loaded>
    </Page>
  );
}

function Sheet({ sheet, release }: { sheet: Datasheet; release: Schemas['Release'] }): ReactNode {
  const { subcircuit, pins, validity, errors, files, checks, biases, plots } = sheet;
  const ranges = validity.map(({ quantity: name, unit, low, high }): [string, string] => [
    `Valid ${name}`,
    `${quantity(low, unit)} to ${quantity(high, unit)}`,
  ]);
  return (
    <>
      <div className="halves">
        <div className="card">
          <Facts
            facts={[
              ['Family', sheet.family],
              ['Pin order', pins.join(' ')],
              ...ranges,
              ['Default bias', biases.length > 0 && describeBias(biases[0].bias)],
              ['Fit errors', errorsText(errors) || 'None of its own'],
            ]}
          />
        </div>
        <div className="card stack">
          <Copyable label="An instance, in SPICE" text={`X1 ${pins.join(' ')} ${subcircuit}`} />
          <div className="row">
            {files.map((file) => (
              <a key={file} className="button" href={fileUrl(release, file)} download>
                {file}
              </a>
            ))}
          </div>
        </div>
      </div>
      <Figures charts={plots} />
      <Section title="Checks">
        <CheckTable checks={checks} />
      </Section>
      {biases.length > 0 && (
        <Section title="A subcircuit for each bias">
          <div className="short">
            <Table
              label="Biases"
              rows={biases}
              columns={[
                { name: 'Subcircuit', cell: (one) => <code>{one.subcircuit}</code> },
                { name: 'Bias', cell: ({ bias }) => describeBias(bias) },
              ]}
            />
          </div>
        </Section>
      )}
    </>
  );
}
