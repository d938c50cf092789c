import { describe, verdictOf, type Finding } from './finding.js';

/** Prints a suite's findings. A missed target or a wrong answer makes the process fail. */
export function print(findings: readonly Finding[]): void {
  for (const line of findings.flatMap(describe)) console.log(`  ${line}`);
  if (findings.map(verdictOf).some((verdict) => verdict === 'MISSED' || verdict === 'WRONG'))
    process.exitCode = 1;
}
