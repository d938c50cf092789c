import { QueuedriftError, showValue } from '@queuedrift/core';

/** The spellings of a new plugin's name. */
export interface Names {
  /** The station type, as a model writes it: `batch-link`. */
  readonly type: string;
  /** The package: `queuedrift-batch-link`, or the scoped name that was given. */
  readonly package: string;
  /** The start of identifiers: `batchLink`. */
  readonly identifier: string;
}

const NAME = /^(@[a-z\d][a-z\d._-]*\/)?(?:queuedrift-)?([a-z][a-z\d]*(?:-[a-z\d]+)*)$/;
const LONGEST = 100;

export function namesOf(name: string): Names {
  const [, scope, type] = (name.length <= LONGEST && NAME.exec(name)) || [];
  if (!type) {
    throw new QueuedriftError('invalid-input', {
      found: `${showValue(name)} cannot name a plugin`,
      remedy: `Use up to ${LONGEST} lower-case letters, digits and hyphens, as in "batch-link" or "@acme/batch-link"`,
    });
  }
  return {
    type,
    package: scope ? name : `queuedrift-${type}`,
    identifier: type.replace(/-(.)/g, (_, first: string) => first.toUpperCase()),
  };
}
