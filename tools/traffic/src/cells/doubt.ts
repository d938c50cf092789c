/**
 * Thrown on a value that can be read in two ways. `settle` looks through the rest of the file for
 * one that cannot, and throws the user's error if there is none.
 */
export class Doubt extends Error {
  constructor(readonly settle: () => Promise<void>) {
    super('A value can be read in two ways');
  }
}

/** Runs `work`, from the start again after each doubt that it meets has been settled. */
export async function untilSettled<Outcome>(
  work: () => Outcome | Promise<Outcome>,
): Promise<Outcome> {
  for (;;) {
    try {
      return await work();
    } catch (error) {
      if (!(error instanceof Doubt)) throw error;
      await error.settle();
    }
  }
}
