// Solving a model
export { createFramework, type Framework, type FrameworkOptions } from './framework/framework.js';
export { TOKENS } from './framework/container.js';
export { methodNames } from './framework/methods.js';
export type { SolveOptions } from './framework/options.js';
export type { Run, RunState } from './framework/run.js';
export { LIMITS } from './limits.js';
export type {
  HorizonInput,
  ModelInput,
  Quantity,
  RouteInput,
  ScheduleInput,
  ServiceInput,
  ShapeInput,
  SourceInput,
  StationInput,
} from './model/input.js';
export { modelJsonSchema } from './model/json-schema.js';
export { parseDuration, parseRate, secondsIn, timeUnitOf, type TimeUnit } from './model/units.js';
export {
  standardFigure,
  type FigureInfo,
  type FigureUnit,
  type StandardFigure,
} from './result/figures.js';
export type {
  Curve,
  Figures,
  Result,
  Series,
  StationResult,
  SteadyResult,
  TransientResult,
  Value,
} from './result/result.js';

// Errors and warnings
export {
  formatFault,
  formatPath,
  isQueuedriftError,
  QueuedriftError,
  type ErrorCode,
  type Fault,
  type Path,
} from './errors/error.js';
export type { Warning } from './errors/warning.js';
export { showValue, suggest } from './errors/wording.js';

// Writing a plugin
export type { DecompositionRule, DepartureConditions } from './contracts/decomposition.js';
export {
  CONTRACT_VERSION,
  definePlugin,
  type AnyStationType,
  type Plugin,
  type Registry,
} from './contracts/plugin.js';
export type { Job, SimulatedStation, SimulationHost } from './contracts/simulation.js';
export {
  defineStationType,
  type DiffusionStation,
  type ServiceCurve,
  type StationContext,
  type StationPlace,
  type StationType,
} from './contracts/station.js';
export { SparseChain } from './chain/sparse-chain.js';
export { onClock } from './delay/clock.js';
export { mixDelays, scaleDelay } from './delay/combine.js';
export { ErlangMixture } from './delay/erlang-mixture.js';
export { MomentMixture } from './delay/moment-mixture.js';
export { delayQuantile, type DelayDistribution } from './delay/delay.js';
export { CountDistribution } from './diffusion/count-distribution.js';
export type {
  Boundary,
  Diffusion,
  DiffusionProcess,
  Jump,
  OccupancyListener,
  ProcessFactory,
  ProcessOptions,
} from './diffusion/diffusion.js';
export {
  isExponential,
  shapeOfScv,
  type Branch,
  type Service,
  type Shape,
} from './distribution/shape.js';
export { gammaTail, logGamma, normalTail } from './distribution/gamma.js';
export { Flows } from './flow/flows.js';
export { sourceInflow, type Inflow } from './flow/inflow.js';
export type { Fields } from './model/fields.js';
export {
  readInitial,
  readQueue,
  requireExponential,
  requireExponentialService,
  type Queue,
  type QueueParameters,
} from './queue/parameters.js';
export { DELAY_LEVELS, type Sheet, type StationRecord, type Wanted } from './result/record.js';
export { Schedule, type SchedulePoint } from './schedule/schedule.js';
export { joinTimelines, type Timeline } from './schedule/timeline.js';
export type { Gauge } from './scheduler/gauge.js';
export { Interval } from './scheduler/interval.js';
export { Tape, type Restorable } from './scheduler/tape.js';
export { waitFactor, type ServerConditions } from './server/coefficients.js';
export type { SingleServerOptions } from './server/server.js';
export { singleServerStation } from './server/station.js';

// Writing a composer or a method
export type { Composer, System } from './contracts/composer.js';
export type { Method } from './contracts/method.js';
export type { Problem } from './framework/problem.js';
export {
  DEFAULT_CLASS,
  type Horizon,
  type Model,
  type ModelStation,
  type NamedPath,
  type Replay,
  type Route,
  type SolverSettings,
  type Source,
} from './model/model.js';
export { findSchedules } from './schedule/find.js';
export { FedStation } from './scheduler/fed-station.js';
export { Scheduler, type Evolving, type Work } from './scheduler/scheduler.js';
export * from './composite/index.js';

// The closed forms of the published approximations
export * from './stationary/index.js';
