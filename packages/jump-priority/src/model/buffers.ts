import {
  QueuedriftError,
  readQueue,
  type Path,
  type QueueParameters,
  type Service,
  type StationPlace,
} from '@queuedrift/core';
import { readJumpRule, type JumpInput, type JumpRule } from './jump-rule.js';

export const HIGH = 0;
export const LOW = 1;

export interface JumpParameters extends QueueParameters {
  readonly capacityByClass?: ReadonlyMap<string, number>;
  readonly jump: JumpInput;
}

/** The two buffers, and where a job that arrives goes. Every method and the simulation ask this. */
export class Buffers {
  /** The greatest count in the high buffer, the low buffer and both. Infinity for no limit. */
  readonly high: number;
  readonly low: number;
  readonly total: number;
  readonly shared: boolean;
  /** By buffer: a job that has jumped is served as one of the high class. */
  readonly services: readonly Service[];
  readonly initial: readonly number[];
  readonly rule: JumpRule;

  /** Throws `invalid-model` for what the schema cannot see. */
  constructor(parameters: JumpParameters, place: StationPlace) {
    const { classes, path } = place;
    const { capacityByClass } = parameters;
    const refuse = (key: Path, found: string, remedy: string): never => {
      throw new QueuedriftError('invalid-model', { path: [...path, ...key], found, remedy });
    };
    if (classes.length !== 2) {
      refuse(
        [],
        classes.length < 2
          ? 'only one class reaches this station'
          : `${classes.length} classes reach this station (${classes.join(', ')})`,
        'Jump priority takes two: list them under classes, high first, and send both here (a rate of 0 will do)',
      );
    }
    if (capacityByClass && parameters.capacity !== undefined)
      refuse(
        ['capacityByClass'],
        'it stands beside capacity',
        'Give capacity for a common buffer, or capacityByClass for separate ones',
      );
    const { capacity, initial, services } = readQueue(parameters, place);
    const sizes = classes.map((name) => capacityByClass?.get(name) ?? capacity);
    sizes.forEach((size, k) => {
      if (initial[k] > size)
        refuse(
          ['initial'],
          `${initial[k]} jobs of class "${classes[k]}" do not fit in a capacity of ${size}`,
          'Lower initial, or raise capacityByClass',
        );
    });
    [this.high, this.low] = sizes;
    this.shared = capacity < Infinity;
    this.total = this.shared ? capacity : this.high + this.low;
    this.services = services;
    this.initial = initial;
    this.rule = readJumpRule(parameters.jump, this, [...path, 'jump']);
  }

  highHasRoom(high: number, low: number): boolean {
    return high < this.high && high + low < this.total;
  }

  lowHasRoom(high: number, low: number): boolean {
    return low < this.low && high + low < this.total;
  }

  /** The chance that a low-class job joins the high buffer. If it does not, it tries the low one. */
  jumpChance(high: number, low: number): number {
    return this.highHasRoom(high, low) ? this.rule.chance(high, low) : 0;
  }

  /** From this low count on, the high buffer fills and empties in the same way. */
  get sameFrom(): number {
    return this.shared ? Infinity : this.rule.sameFrom;
  }
}
