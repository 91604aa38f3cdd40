import { z } from 'zod';

export const DEFAULT_PAGE_SIZE = 50;

// Inputs. They are strict, so that a misspelt field is refused and not ignored.

export const takes = z.strictObject;
export const id = z.uuid();
export const byId = takes({ id });

/** Postgres stores neither NUL nor half a surrogate pair. */
export const text = (longest: number): z.ZodString =>
  z
    .string()
    .max(longest)
    .refine(
      (value) => !/[\0\p{Surrogate}]/u.test(value),
      'holds a character that cannot be stored',
    );
export const label = text(200).trim().min(1);
export const slug = z
  .string()
  .regex(
    /^[a-z0-9][a-z0-9._-]{0,62}$/,
    'expected up to 63 lower-case letters, digits, dots, hyphens and underscores',
  );
export const email = z.email().max(254).toLowerCase();
export const instant = z.iso.datetime({ offset: true }).transform((iso) => new Date(iso));

export const paging = {
  limit: z.coerce.number().int().min(1).default(DEFAULT_PAGE_SIZE),
  after: id.optional().describe('The `next` of the page before.'),
};

// Outputs.

/** It also takes the text of a reply that is being replayed. */
export const timestamp = z.coerce.date<Date>();
export const nothing = z.void();
export const json = z.record(z.string(), z.unknown());
export const numbers = z.record(z.string(), z.number());

export const namedFileView = z
  .object({ name: z.string(), sha256: z.string(), size: z.number() })
  .meta({ id: 'File' });

export const warningView = z
  .object({ message: z.string(), file: z.string().optional(), line: z.int().optional() })
  .meta({ id: 'Warning' });

const known = z.number().optional();
export const biasView = z
  .object({ vgs: known, vds: known, ig: known, id: known })
  .meta({ id: 'Bias' });

export const checkView = z
  .object({
    name: z.string(),
    passed: z.boolean(),
    detail: z.string(),
    value: z.number().optional(),
    limit: z.number().optional(),
  })
  .meta({ id: 'Check' });

type PageView<Item extends z.ZodObject> = z.ZodObject<{
  items: z.ZodArray<Item>;
  next: z.ZodNullable<z.ZodString>;
}>;

export function pageView<Item extends z.ZodObject>(item: Item): PageView<Item> {
  return z
    .object({ items: z.array(item), next: z.string().nullable() })
    .meta({ id: `${item.meta()?.id ?? ''}Page` });
}
