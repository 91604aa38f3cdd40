/** A fitted value, and how well the data determine it. */
export interface Estimate {
  value: number;
  stdError: number;
  unit: string;
  determined: boolean;
  /** Why it is flagged, and which measurement would settle it. */
  note?: string;
}

/** The outcome of one test of a model. A model that fails one cannot be published. */
export interface Check {
  name: string;
  passed: boolean;
  /** What was found, in a user's words. */
  detail: string;
  value?: number;
  limit?: number;
}
