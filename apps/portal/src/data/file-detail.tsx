import type { Schemas } from 'pinchoff/client';
import { CONVERSION_FORMATS } from 'pinchoff/formats';
import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { describeWarning, Notices } from '../ui/badges.js';
import { Hash } from '../ui/copyable.js';
import { Facts } from '../ui/page.js';
import { capitalised, fileSize, quantity } from '../ui/words.js';

type DataFile = Schemas['DataFile'];

const SOURCES: Partial<Record<string, string>> = {
  user: 'corrected',
  manifest: 'from the manifest',
  file: 'from the file',
  name: 'from its name',
  data: 'guessed from the data',
  default: 'by default',
};
const UNITS: Partial<Record<string, string>> = {
  fingerWidth: 'm',
  temperature: 'K',
  vgs: 'V',
  vds: 'V',
  ig: 'A',
  id: 'A',
};

/** Why a file was not read, with the line at fault. */
export function Refusal({ file: { name, kind, problem } }: { file: DataFile }): ReactNode {
  if (!problem) return null;
  return (
    <div className={kind === 'refused' ? 'notice bad' : 'notice'}>
      <strong>{name}</strong> was {kind}: {problem.message}
      {problem.excerpt !== undefined ? (
        <pre>
          <span className="muted">line {problem.line} │ </span>
          {problem.excerpt}
        </pre>
      ) : (
        problem.line !== undefined && ` (line ${problem.line})`
      )}
    </div>
  );
}

export function FileDetail({ file, close }: { file: DataFile; close: () => void }): ReactNode {
  const {
    id,
    datasetId,
    name,
    kind,
    format,
    size,
    sha256,
    labels,
    bias,
    sources = {},
    warnings,
    sweeps,
  } = file;
  const labelled = Object.entries({ ...labels, ...bias }).map(
    ([label, value]): [string, ReactNode] => [
      capitalised(label.replace('Width', ' width')),
      <>
        {typeof value === 'number' ? quantity(value, UNITS[label] ?? '') : value}{' '}
        <small>{SOURCES[sources[label]]}</small>
      </>,
    ],
  );
  const formats =
    kind === 'measurement'
      ? CONVERSION_FORMATS.filter((one) => sweeps > 0 || one !== 'touchstone')
      : [];
  return (
    <section className="card stack" aria-label="The open file">
      <div className="row spread">
        <h2>{name}</h2>
        <button onClick={close}>Close</button>
      </div>
      <Refusal file={file} />
      <Facts
        facts={[
          ...labelled,
          ['Format', format],
          ['Size', fileSize(size)],
          ['SHA-256', <Hash of={sha256} />],
        ]}
      />
      <Notices
        tone="warn"
        title="Warnings"
        items={warnings.map(({ line, message }) => describeWarning({ line, message }))}
      />
      <div className="row">
        {kind === 'measurement' && (
          <Link className="button primary" to={`/datasets/${datasetId}/plots?file=${id}`}>
            Plot
          </Link>
        )}
        <a className="button" href={`/v1/files/${id}/original`} download>
          Original
        </a>
        {formats.map((one) => (
          <a key={one} className="button" href={`/v1/files/${id}/converted?format=${one}`} download>
            As {one === 'touchstone' ? 'Touchstone' : one.toUpperCase()}
          </a>
        ))}
      </div>
    </section>
  );
}
