import { reply, type Schemas } from 'pinchoff/client';
import { count } from 'pinchoff/core';
import { ROLES } from 'pinchoff/formats';
import type { ReactNode } from 'react';
import { useNavigate } from 'react-router';
import { filesQuery } from '../api/records.js';
import { api, cache } from '../api/requests.js';
import { FormDialog } from '../ui/dialog.js';
import { Field, Select } from '../ui/form.js';

/** By their columns in a manifest. */
const FIELDS = {
  device: 'Device',
  fingers: 'Fingers',
  finger_width_um: 'Finger width (µm)',
  vgs: 'Vgs (V)',
  vds: 'Vds (V)',
  ig_ma: 'Ig (mA)',
  id_ma: 'Id (mA)',
  temperature_c: 'Temperature (°C)',
  lot: 'Lot',
  wafer: 'Wafer',
  die: 'Die',
};

export function Corrections({
  datasetId,
  files,
}: {
  datasetId: string;
  files: Schemas['DataFile'][];
}): ReactNode {
  const navigate = useNavigate();
  const correct = async (field: (name: string) => string): Promise<void> => {
    const given = ['role', ...Object.keys(FIELDS)]
      .map((column) => [column, field(column).trim()] as const)
      .filter(([, text]) => text);
    if (given.length === 0) throw new Error('fill in at least one label');
    const corrections = files.map(({ name }) => ({ ...Object.fromEntries(given), file: name }));
    const made = await reply(
      api.POST('/v1/datasets/{id}/corrections', {
        params: { path: { id: datasetId } },
        body: { corrections },
      }),
    );
    cache.setQueryData(filesQuery(made.id).queryKey, made.files);
    await navigate(`/datasets/${made.id}`);
  };
  return (
    <FormDialog
      opener={files.length > 0 ? `Edit ${count(files.length, 'file')}` : 'Tick files to edit them'}
      disabled={files.length === 0}
      title={`Correct the labels of ${count(files.length, 'file')}`}
      description="An empty field stays as it is. This makes a new dataset, so that earlier jobs keep their inputs."
      submit="Save as a new dataset"
      action={correct}
    >
      <div className="fields narrow">
        <Select label="Role" name="role" options={[['', 'As it is'], ...ROLES]} />
        {Object.entries(FIELDS).map(([name, label]) => (
          <Field key={name} name={name} label={label} autoComplete="off" />
        ))}
      </div>
    </FormDialog>
  );
}
