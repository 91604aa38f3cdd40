import { useParams, useSearchParams } from 'react-router';

type Changes = Record<string, string | readonly string[] | undefined>;

/** The state of a view lives in its address, so that every view has a link. */
export function useAddress(): [URLSearchParams, (changes: Changes) => void] {
  const [query, setQuery] = useSearchParams();
  const change = (changes: Changes): void => {
    const next = new URLSearchParams(location.search);
    for (const [name, values = []] of Object.entries(changes)) {
      next.delete(name);
      for (const value of [values].flat()) if (value) next.append(name, value);
    }
    setQuery(next, { replace: true });
  };
  return [query, change];
}

export function usePathPart(name: string): string {
  return useParams()[name] ?? '';
}

/** A place in a list, from an address that anyone may have typed. */
export function indexIn(items: readonly unknown[], text: string | null, usual: number = 0): number {
  return text !== null && /^\d+$/.test(text) && Number(text) < items.length ? Number(text) : usual;
}

export function toggled<Item>(items: readonly Item[], item: Item): Item[] {
  return items.includes(item) ? items.filter((one) => one !== item) : [...items, item];
}
