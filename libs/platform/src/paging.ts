export interface PageRequest {
  limit: number;
  /** The `next` of the page before. */
  after?: string;
}

export interface Page<Item> {
  items: Item[];
  next: string | null;
}

/** The arguments of a Prisma query for one page. Ids are UUIDv7, so their order is that of time. */
interface PageQuery<Where> {
  where: Where & { id?: { lt: string } | { gt: string } };
  orderBy: { id: 'asc' | 'desc' };
  take: number;
}

export function newestFirst<const Where extends object>(
  { limit, after }: PageRequest,
  where: Where,
): PageQuery<Where> {
  return {
    where: { ...where, ...(after && { id: { lt: after } }) },
    orderBy: { id: 'desc' },
    take: limit + 1,
  };
}

export function oldestFirst<const Where extends object>(
  { limit, after }: PageRequest,
  where: Where,
): PageQuery<Where> {
  return {
    where: { ...where, ...(after && { id: { gt: after } }) },
    orderBy: { id: 'asc' },
    take: limit + 1,
  };
}

/** The query took one row too many, which shows whether another page follows. */
export function pageOf<Row extends { id: string }>(rows: Row[], { limit }: PageRequest): Page<Row> {
  return { items: rows.slice(0, limit), next: rows.length > limit ? rows[limit - 1].id : null };
}

export function mapPage<Row, Item>(
  { items, next }: Page<Row>,
  view: (row: Row) => Item,
): Page<Item> {
  return { items: items.map(view), next };
}
