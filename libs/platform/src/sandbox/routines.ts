/** All that runs in the sandbox. Loaded on demand, because a process runs only one. */
export const ROUTINES = {
  read: async () => (await import('../datasets/read.routine.js')).readFiles,
  present: async () => (await import('../datasets/present.routine.js')).present,
  work: async () => (await import('../jobs/work.routine.js')).work,
  assemble: async () => (await import('../libraries/assemble.routine.js')).assemble,
  archive: async () => (await import('../libraries/archive.routine.js')).archive,
  compare: async () => (await import('../libraries/compare.routine.js')).compare,
  evaluate: async () => (await import('../libraries/evaluate.routine.js')).evaluate,
};

export type RoutineName = keyof typeof ROUTINES;
type Routine<Name extends RoutineName> = Awaited<ReturnType<(typeof ROUTINES)[Name]>>;
export type RequestOf<Name extends RoutineName> = Parameters<Routine<Name>>[0];
export type ReplyOf<Name extends RoutineName> = Awaited<ReturnType<Routine<Name>>>;
