import type { Prisma } from './generated/client.js';

/** Postgres stores neither NUL nor half a surrogate pair, and a user's file may hold both. */
export function storable(text: string): string {
  return text.replace(/[\0\p{Surrogate}]/gu, '\uFFFD');
}

export function toJson(value: object): Prisma.InputJsonValue {
  return JSON.parse(JSON.stringify(value), (_, item: unknown) => {
    if (typeof item === 'string') return storable(item);
    if (typeof item !== 'object' || item === null || Array.isArray(item)) return item;
    return Object.fromEntries(Object.entries(item).map(([key, member]) => [storable(key), member]));
  }) as Prisma.InputJsonValue;
}

/** A row whose JSON columns have the types that this product wrote into them. */
export type Typed<Row, Columns> = Omit<Row, keyof Columns> & Columns;
