import {
  MutationCache,
  QueryCache,
  QueryClient,
  useInfiniteQuery,
  type UseInfiniteQueryResult,
  useMutation,
  type UseMutationResult,
  useQuery,
  type UseQueryResult,
} from '@tanstack/react-query';
import { ApiError, connect, reply, type Schemas } from 'pinchoff/client';

export const IDENTITY_KEY = ['me'];
const LARGEST_PAGE = 500;

export function hasStatus(error: unknown, status: number): boolean {
  return error instanceof ApiError && error.problem.status === status;
}

/** The session may have ended, or been traded for another in a second tab. */
function recheckSession(error: Error): void {
  if (hasStatus(error, 401) || hasStatus(error, 403)) {
    void cache.invalidateQueries({ queryKey: IDENTITY_KEY }, { cancelRefetch: false });
  }
}

export const cache: QueryClient = new QueryClient({
  queryCache: new QueryCache({ onError: recheckSession }),
  mutationCache: new MutationCache({ onError: recheckSession }),
  defaultOptions: {
    // The server is often on this machine, whatever the browser thinks of the network.
    queries: { networkMode: 'always', retry: false, structuralSharing: false },
    mutations: { networkMode: 'always' },
  },
});

export const api = connect({
  url: '',
  csrfToken: () => cache.getQueryData<Schemas['Identity'] | null>(IDENTITY_KEY)?.csrfToken,
});

type Call<Data> = Promise<{ data?: Data }>;

interface Page<Item> {
  items: Item[];
  next: string | null;
}

type PageCall<Item> = (query: { after?: string; limit?: number }) => Call<Page<Item>>;

export function useReply<Data>(key: unknown[], call: () => Call<Data>): UseQueryResult<Data> {
  return useQuery({ queryKey: key, queryFn: () => reply(call()) });
}

export async function everyItem<Item>(call: PageCall<Item>): Promise<Item[]> {
  const items: Item[] = [];
  for (let after: string | undefined; ;) {
    const page = await reply(call({ after, limit: LARGEST_PAGE }));
    items.push(...page.items);
    if (page.next === null) return items;
    after = page.next;
  }
}

export function useAll<Item>(key: unknown[], call: PageCall<Item>): UseQueryResult<Item[]> {
  return useQuery({ queryKey: [...key, 'all'], queryFn: () => everyItem(call) });
}

/** A list that is fetched a page at a time, and again every few seconds while an item is `busy`. */
export function usePages<Item>(
  key: unknown[],
  call: PageCall<Item>,
  busy?: (item: Item) => boolean,
): UseInfiniteQueryResult<Item[]> {
  return useInfiniteQuery({
    queryKey: [...key, 'pages'],
    queryFn: ({ pageParam }) => reply(call({ after: pageParam })),
    initialPageParam: undefined as string | undefined,
    getNextPageParam: ({ next }) => next ?? undefined,
    select: itemsOf,
    refetchInterval: ({ state }) =>
      busy && state.data && itemsOf(state.data).some(busy) ? 2000 : false,
  });
}

function itemsOf<Item>({ pages }: { pages: Page<Item>[] }): Item[] {
  return pages.flatMap(({ items }) => items);
}

/** A request that changes something. Whatever is on the screen is then fetched again. */
export function useAction<Input = void>(
  work: (input: Input) => Promise<unknown>,
): UseMutationResult<unknown, Error, Input> {
  return useMutation({ mutationFn: work, onSuccess: () => void cache.invalidateQueries() });
}
