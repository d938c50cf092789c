// What a page is made from. It runs in a browser too.
export type { Columns, Heat, Page, Plot, Subject, Table } from './page.js';
export { pageOf, solveForPage, type PageContent } from './prepare.js';
export type { Answer, Example, Question } from './messages.js';
