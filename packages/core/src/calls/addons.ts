// Every addon reaches `process.dlopen`, once for all the sandboxes of a thread.
import path from 'node:path';
import { packageFolderOf } from '../patch/manifests';
import { replaceOnce } from '../patch/registry';
import { captureStack } from '../stack/capture';
import { safely } from '../support/notices';
import { ownRequire } from '../support/own-require';
import { asOwnWork } from '../support/own-work';
import { packageOfAddon } from './addon-package';
import { watchTwins } from './addon-twins';
import { LIBRARY_HOOKS } from './library-hooks';

function watchAddon(file: string, module: { exports: unknown }, loaders: string[]): void {
  const exports = module.exports as Record<string, unknown>;
  if (Object(exports) !== exports) return;
  safely('hooking an addon', () => {
    const name = packageOfAddon(file, loaders);
    const addon = { exports, file, package: { name, folder: packageFolderOf(file) ?? path.dirname(file) } };
    if (!LIBRARY_HOOKS.some((hook) => hook.takeAddon(addon))) module.exports = watchTwins(name, exports);
  });
}

function parentsOf(module: NodeJS.Module | null | undefined): string[] {
  const files: string[] = [];
  for (let parent = module?.parent; parent; parent = parent.parent) files.push(parent.filename ?? '');
  return files;
}

export function watchAddons(): void {
  for (const file of Object.keys(ownRequire.cache)) {
    const module = file.endsWith('.node') && ownRequire.cache[file];
    if (module) watchAddon(file, module, parentsOf(module));
  }
  replaceOnce(
    process,
    'dlopen',
    (original) =>
      function dlopen(...args) {
        const result = original.apply(this, args);
        const loaders = captureStack(dlopen)?.map((site) => site.getScriptNameOrSourceURL() ?? '') ?? [];
        // Windows gets the path with a prefix that lifts its limit on length.
        const file = String(args[1]).replace(/^\\\\\?\\(?=[a-z]:)/i, '');
        asOwnWork(() => watchAddon(file, args[0] as { exports: unknown }, loaders));
        return result;
      },
  );
}
