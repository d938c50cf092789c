export type { ConformanceSubject } from './conformance/subject.js';
export { testConformance } from './conformance/suite.js';
