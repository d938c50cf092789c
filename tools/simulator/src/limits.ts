/** What a simulation takes on. Past these it is refused, not left to run for hours. */
export const SIMULATION_LIMITS = {
  /** The default for the setting `maxEvents`: the events of a whole simulation. */
  events: 2e9,
  /** The share of `maxEvents` for one replication, or for the search for a steady state. */
  shareOfOneRun: 1 / 40,
  /** Jobs present at one time. */
  jobs: 2e6,
  /** Report points × stations and classes. */
  cells: 3e5,
  /** Moves from station to station with no time passing. */
  movesAtOnce: 1e5,
} as const;
