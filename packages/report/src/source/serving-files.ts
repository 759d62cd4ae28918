// Which files served the tests' requests. A run has stacks only where a request blocked, so the rest is inferred.
import path from 'node:path';
import { ANY_ROUTE, type FileIndex } from '@loopguard/core';
import { resolvedTestFiles } from '../baseline/baselines-of';
import type { Report } from '../model/types';
import type { Modules } from './modules';

const segmentsOf = (route: string) => route.split('/').filter(Boolean);

/** A router's own path is only a part of the whole: `/:id` under `/orders`, or a controller's `orders`. */
function isPartOf(declared: string, served: string): boolean {
  const whole = `/${segmentsOf(served.slice(served.indexOf(' ') + 1)).join('/')}/`;
  return declared === ANY_ROUTE || whole.includes(['', ...segmentsOf(declared), ''].join('/'));
}

function filesOnRequestStacks(report: Report): string[] {
  return resolvedTestFiles(report).flatMap(({ root, tests }) =>
    tests
      .flatMap((test) => [...test.findings, ...(test.advisories ?? [])])
      .flatMap(({ group, stack }) => (group === 'request' ? stack : []))
      .flatMap((frame) => (frame.package ? [] : path.resolve(root, frame.file))),
  );
}

/** The files that declare a route that was served or that blocked in a request, and all that those import. */
export function servingFiles(
  report: Report,
  indexes: ReadonlyMap<string, FileIndex>,
  modules: Modules,
): Set<string> {
  const isServed = (declared: string) => report.routes.some(({ route }) => isPartOf(declared, route));
  const handlers = [...indexes].filter(([, { routes }]) => routes.some(isServed)).map(([file]) => file);
  const serving = new Set([...handlers, ...filesOnRequestStacks(report).filter((file) => indexes.has(file))]);
  for (const file of serving) {
    for (const specifier of indexes.get(file)!.imports) {
      const imported = modules.resolve(specifier, file);
      // The application's main file imports every router, served or not.
      if (imported && indexes.get(imported)!.routes.length === 0) serving.add(imported);
    }
  }
  return serving;
}
