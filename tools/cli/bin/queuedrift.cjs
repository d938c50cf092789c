#!/usr/bin/env node
require('./load-bundle.cjs').loadBundle().main(process.argv.slice(2));
