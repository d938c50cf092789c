import type { Quantity } from '@queuedrift/core';
import { InvalidArgumentError } from 'commander';

export function numberArgument(text: string): number {
  if (text.trim() !== '' && Number.isFinite(Number(text))) return Number(text);
  throw new InvalidArgumentError('Give a number.');
}

export function wholeNumberArgument(text: string): number {
  const value = text.trim() === '' ? NaN : Number(text);
  if (Number.isSafeInteger(value) && value >= 0) return value;
  throw new InvalidArgumentError('Give a whole number, 0 or more.');
}

/** A number, or text such as `30 min`, which the model's unit gives a meaning. */
export function quantityArgument(text: string): Quantity {
  return text.trim() !== '' && Number.isFinite(Number(text)) ? Number(text) : (text as Quantity);
}

/** Numbers with commas between them. A repeated option adds to the list. */
export function numberListArgument(text: string, earlier: readonly number[] = []): number[] {
  const values = text.split(',').map((part) => (part.trim() === '' ? NaN : Number(part)));
  if (values.every(Number.isFinite)) return [...earlier, ...values];
  throw new InvalidArgumentError('Give numbers with commas between them, such as 50,99.');
}

/** For an option that may be repeated. */
export function collect(text: string, earlier: readonly string[] = []): string[] {
  return [...earlier, text];
}
