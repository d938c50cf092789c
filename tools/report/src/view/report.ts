// The script of a report.
import type { Page } from '../page/page.js';
import { embedded } from './dom.js';
import { View } from './view.js';

const view = new View();
document.body.append(view.element);
view.show(embedded() as Page);
