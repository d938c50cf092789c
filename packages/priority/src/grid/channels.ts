/**
 * The rates of a grid, as indices. A "busy" rate holds while the class has the server to itself and
 * room left: it carries the variance that the phases do not.
 */
export const [OWN_ARRIVAL, BUSY_OWN_ARRIVAL, LOWER_ARRIVAL] = [0, 1, 2];
/**
 * Service rates. Each is followed by its two parts for the job that leaves no own or higher job
 * behind: the server then falls idle, or turns to a lower job.
 */
export const [OWN_RATE, BUSY_OWN_RATE, LOWER_RATE, LAST_HIGHER_RATE] = [3, 6, 9, 12];
export const [TO_IDLE, TO_LOWER] = [1, 2];
const FIXED = 15;

/** The rate of higher arrivals at a higher count: while the higher classes are served, or not. */
export const higherArrival = (count: number, served: boolean): number =>
  FIXED + 3 * count + (served ? 1 : 0);

export const higherRate = (count: number): number =>
  count === 1 ? LAST_HIGHER_RATE : FIXED + 3 * count + 2;

export const channelCount = (higherTop: number): number => FIXED + 3 * (higherTop + 1);

/** Sets a service rate and its two parts. `lowerWaits` is the chance that a lower job is next. */
export function setService(
  rates: Float64Array,
  channel: number,
  rate: number,
  lowerWaits: number,
): void {
  rates[channel] = rate;
  rates[channel + TO_IDLE] = rate * (1 - lowerWaits);
  rates[channel + TO_LOWER] = rate * lowerWaits;
}
