/** A place in the model, such as `['stations', 'edge', 'capacity']`. */
export type Path = readonly (string | number)[];

export type ErrorCode =
  | 'invalid-model'
  | 'invalid-input'
  | 'unknown-type'
  | 'unsupported'
  | 'no-steady-state'
  | 'no-convergence'
  | 'limit-exceeded'
  | 'plugin-conflict'
  | 'incompatible-plugin'
  | 'aborted'
  | 'numerical-failure';

/** One thing that is wrong. */
export interface Fault {
  readonly path?: Path;
  /** What was found, with its value, as a clause: `-3 is too small`. */
  readonly found: string;
  /** What is allowed or what to do, as a sentence without its full stop. */
  readonly remedy: string;
}

/** Writes a path as `sources[0].rate`. */
export function formatPath(path: Path): string {
  return path
    .map((key, i) => (typeof key === 'number' ? `[${key}]` : i > 0 ? `.${key}` : key))
    .join('');
}

/** Writes a fault as `place: what was found. Remedy.` */
export function formatFault({ path, found, remedy }: Fault): string {
  return `${path?.length ? `${formatPath(path)}: ` : ''}${found}. ${remedy}${remedy.endsWith('?') ? '' : '.'}`;
}

/** Every error that queuedrift throws on purpose. Tell them apart by `code`, not by `instanceof`. */
export class QueuedriftError extends Error {
  override readonly name = 'QueuedriftError';
  readonly code: ErrorCode;
  /** The place of the first fault. */
  readonly path: Path;
  readonly faults: readonly Fault[];

  constructor(code: ErrorCode, ...faults: [Fault, ...Fault[]]) {
    super(faults.map(formatFault).join('\n'));
    this.code = code;
    this.path = faults[0].path ?? [];
    this.faults = faults;
  }
}

/** True for an error of any copy of core, and of the given code if there is one. */
export function isQueuedriftError(error: unknown, code?: ErrorCode): error is QueuedriftError {
  const candidate = error as Partial<QueuedriftError> | null | undefined;
  return candidate?.name === 'QueuedriftError' && (code === undefined || candidate.code === code);
}
