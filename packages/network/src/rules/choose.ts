import {
  QueuedriftError,
  showValue,
  suggest,
  type DecompositionRule,
  type Problem,
} from '@queuedrift/core';

/** The rule that the model names, or else the one that its approximation was published with. */
export function chooseRule({ model, method, registry }: Problem): DecompositionRule {
  const rules = registry.decompositionRules;
  const approximation = model.solver.approximation ?? method.approximation ?? 'refined';
  const paired = approximation === 'kobayashi' ? 'reiser-kobayashi' : approximation;
  const name = model.solver.decomposition ?? (rules.has(paired) ? paired : 'gelenbe');
  const rule = rules.get(name);
  if (rule) return rule;
  throw new QueuedriftError('invalid-model', {
    path: ['solver', 'decomposition'],
    found: `no plugin provides the decomposition rule ${showValue(name)}`,
    remedy: suggest(name, [...rules.keys()]),
  });
}
