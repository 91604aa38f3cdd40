/** How long a revoked token or grant may go on working. */
export const TRUST_MS = 2000;
const MOST_ENTRIES = 10_000;

interface Entry<Value> {
  until: number;
  value: Promise<Value>;
  loaded?: Value;
}

/** Remembers answers for a moment, so that a burst of like requests costs one query. */
export class BriefCache<Value> {
  private readonly entries = new Map<string, Entry<Value>>();

  get(key: string, load: () => Promise<Value>): Promise<Value> {
    const now = performance.now();
    const known = this.entries.get(key);
    if (known && known.until > now) return known.value;
    if (this.entries.size >= MOST_ENTRIES) this.clear();
    const entry: Entry<Value> = { until: now + TRUST_MS, value: load() };
    this.entries.set(key, entry);
    entry.value.then(
      (loaded) => (entry.loaded = loaded),
      () => this.entries.delete(key),
    );
    return entry.value;
  }

  /** What `get` would give, if that is at hand. */
  peek(key: string): Value | undefined {
    const known = this.entries.get(key);
    return known && known.until > performance.now() ? known.loaded : undefined;
  }

  clear(): void {
    this.entries.clear();
  }
}
