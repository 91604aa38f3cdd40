import { useMutation } from '@tanstack/react-query';
import { count, percent } from 'pinchoff/core';
import { sum } from 'pinchoff/numerics';
import { type ReactNode, useEffect, useRef, useState } from 'react';
import { useNavigate } from 'react-router';
import { filesQuery } from '../api/records.js';
import { cache } from '../api/requests.js';
import { Field, Form } from '../ui/form.js';
import { Page } from '../ui/page.js';
import { Failure } from '../ui/states.js';
import { Table } from '../ui/table.js';
import { fileSize } from '../ui/words.js';
import { useProjects } from './datasets.js';
import { droppedIn, type Picked, pickedFrom, upload } from './sending.js';

export function Upload(): ReactNode {
  const navigate = useNavigate();
  const projects = useProjects();
  const [picked, setPicked] = useState<Picked[]>([]);
  const [sending, setSending] = useState<{ fraction: number; cancel: () => void }>();
  const add = (more: Picked[]): void =>
    setPicked((earlier) => [
      ...new Map([...earlier, ...more].map((one) => [one.path, one])).values(),
    ]);

  const send = async (field: (name: string) => string): Promise<void> => {
    const control = new AbortController();
    const show = (fraction: number): void =>
      setSending({ fraction, cancel: () => control.abort() });
    show(0);
    try {
      const destination = { project: field('project'), name: field('name').trim() || undefined };
      const { id, files } = await upload(picked, destination, show, control.signal);
      cache.setQueryData(filesQuery(id).queryKey, files);
      await navigate(`/datasets/${id}`);
    } finally {
      setSending(undefined);
    }
  };

  const size = fileSize(sum(picked.map(({ file }) => file.size)));
  return (
    <Page title="Upload measurements" trail={[['Datasets', '/datasets']]}>
      <Form
        submit={picked.length > 0 ? `Upload ${count(picked.length, 'file')} (${size})` : 'Upload'}
        disabled={picked.length === 0}
        action={send}
        beside={
          sending ? (
            <Progress {...sending} />
          ) : (
            picked.length > 0 && (
              <button type="button" onClick={() => setPicked([])}>
                Clear
              </button>
            )
          )
        }
      >
        <DropZone onFiles={add} />
        <div className="fields">
          <Field
            label="Project"
            name="project"
            list="projects"
            required
            maxLength={200}
            autoComplete="off"
            hint="An existing one, or a new name."
          />
          <Field
            label="Name of the dataset"
            name="name"
            maxLength={200}
            hint="By default, that of the folder."
          />
        </div>
        <datalist id="projects">
          {projects.map(({ id, name }) => (
            <option key={id} value={name} />
          ))}
        </datalist>
        {picked.length > 0 && (
          <div className="short">
            <Table
              label="Files to upload"
              rows={picked}
              columns={[
                { name: 'File', value: ({ path }) => path },
                {
                  name: 'Size',
                  kind: 'number',
                  width: 120,
                  value: ({ file }) => file.size,
                  cell: ({ file }) => fileSize(file.size),
                },
              ]}
            />
          </div>
        )}
      </Form>
    </Page>
  );
}

function Progress({ fraction, cancel }: { fraction: number; cancel: () => void }): ReactNode {
  const sent = fraction >= 1;
  return (
    <>
      <progress aria-label="Upload" value={sent ? undefined : fraction} />
      <span role="status">{sent ? 'Reading the files…' : `${percent(fraction)} sent`}</span>
      {!sent && (
        <button type="button" onClick={cancel}>
          Cancel
        </button>
      )}
    </>
  );
}

function DropZone({ onFiles }: { onFiles: (files: Picked[]) => void }): ReactNode {
  const [over, setOver] = useState(false);
  const listing = useMutation({
    mutationFn: (files: Promise<Picked[]>) => files,
    onSuccess: onFiles,
  });
  const { mutate: list } = listing;
  // The whole page takes a drop: one that missed would open the file, and lose the form.
  useEffect(() => {
    const onDrag = (event: DragEvent): void => {
      if (!event.dataTransfer?.types.includes('Files')) return;
      event.preventDefault();
      setOver(event.type === 'dragover');
      if (event.type === 'drop') list(droppedIn(event.dataTransfer));
    };
    const control = new AbortController();
    for (const type of ['dragover', 'dragleave', 'drop'] as const)
      addEventListener(type, onDrag, { signal: control.signal });
    return () => control.abort();
  }, [list]);
  return (
    <div className={over ? 'drop over' : 'drop'}>
      <strong>
        {listing.isPending ? 'Listing the files…' : 'Drop files, a folder or a zip here'}
      </strong>
      <p className="muted">
        Touchstone, MDIF, MDM, CITI, CSV or Excel, with a manifest.csv if you have one.
      </p>
      <div className="row">
        <Chooser onFiles={onFiles}>Choose files</Chooser>
        <Chooser onFiles={onFiles} folder>
          Choose a folder
        </Chooser>
      </div>
      {listing.error && <Failure error={listing.error} />}
    </div>
  );
}

interface ChooserProps {
  folder?: boolean;
  onFiles: (files: Picked[]) => void;
  children: string;
}

function Chooser({ folder, onFiles, children }: ChooserProps): ReactNode {
  const input = useRef<HTMLInputElement>(null);
  return (
    <>
      <button type="button" onClick={() => input.current?.click()}>
        {children}
      </button>
      <input
        ref={input}
        type="file"
        hidden
        multiple
        {...(folder && { webkitdirectory: '' })}
        onChange={({ target }) => {
          onFiles(pickedFrom(target.files));
          target.value = '';
        }}
      />
    </>
  );
}
