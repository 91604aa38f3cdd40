const LARGEST_BATCH = 200;

interface Waiting<Item, Answer> {
  item: Item;
  resolve: (answer: Answer) => void;
  reject: (error: unknown) => void;
}

/**
 * Works on one batch at a time for each key, and gathers the next meanwhile. A lone item waits for
 * nothing, and under load many share a transaction.
 */
export class Batcher<Item, Answer> {
  private readonly queues = new Map<string, Waiting<Item, Answer>[]>();

  /** `work` answers the items in their order. */
  constructor(private readonly work: (items: Item[]) => Promise<Answer[]>) {}

  add(key: string, item: Item): Promise<Answer> {
    return new Promise((resolve, reject) => {
      const busy = this.queues.get(key);
      if (busy) busy.push({ item, resolve, reject });
      else void this.drain(key, [{ item, resolve, reject }]);
    });
  }

  private async drain(key: string, queue: Waiting<Item, Answer>[]): Promise<void> {
    this.queues.set(key, queue);
    while (queue.length > 0) {
      const batch = queue.splice(0, LARGEST_BATCH);
      try {
        const answers = await this.work(batch.map(({ item }) => item));
        batch.forEach(({ resolve }, index) => resolve(answers[index]));
      } catch (error) {
        for (const { reject } of batch) reject(error);
      }
    }
    this.queues.delete(key);
  }
}
