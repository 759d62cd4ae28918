/** The usual place for a cache, in the node_modules that holds a file of this package. A linked package has none. */
export function cacheFolderBeside(file: string): string | undefined {
  const [, modules, slash] = /^(.*?[/\\]node_modules)([/\\])/.exec(file) ?? [];
  return modules && [modules, '.cache', 'loopguard'].join(slash);
}
