/** How long a revoked token or grant may go on working. */
export const TRUST_MS = 2000;
const MOST_ENTRIES = 10_000;

/** Remembers answers for a moment, so that a burst of like requests costs one query. */
export class BriefCache<Value> {
  private readonly entries = new Map<string, { until: number; value: Promise<Value> }>();

  get(key: string, load: () => Promise<Value>): Promise<Value> {
    const now = performance.now();
    const known = this.entries.get(key);
    if (known && known.until > now) return known.value;
    if (this.entries.size >= MOST_ENTRIES) this.clear();
    const value = load();
    this.entries.set(key, { until: now + TRUST_MS, value });
    value.catch(() => this.entries.delete(key));
    return value;
  }

  clear(): void {
    this.entries.clear();
  }
}
