// The one form in which loopguard joins a framework or a library.
import { isEntryFile, manifestIn } from '../patch/manifests';
import { debug } from '../support/debug';
import { messageOf } from '../support/errors';
import type { Notices } from '../support/notices';
import { escapeControls } from '../support/text';
import type { LoadedFile, ModuleLoads } from './module-loads';
import { createPatches, type Patches } from './patches';

interface LoadedAddon {
  exports: Record<string, unknown>;
  /** The whole path. */
  file: string;
  /** The name by which users know it, and the folder of the package that holds it. */
  package: { name: string; folder: string };
}

export interface HookTools extends Patches {
  /** For a hook that can tell only when the package is used: says so if it has not taken hold by now. */
  expectHold: (copy: LoadedFile['package']) => void;
}

export interface HookPlan {
  name: string;
  /** What is lost where it does not take hold, as in 'its calls are not seen'. */
  withoutIt: string;
  /** The packages whose modules go to `onModule`. Default: the one of its name. */
  packages?: string[];
  /** The project's own files that go to `onModule`. */
  projectFiles?: RegExp;
  /** Set if the packages come as ES modules: whether it needs only what users import, or the modules inside too. */
  esModules?: 'entry' | 'inner';
  /** For what needs no module, such as a channel. */
  start?(tools: HookTools): void;
  /**
   * Gives true if it took hold in this module. It has to have done so by the time that the package's main module has
   * run, unless it gives 'later' for that.
   */
  onModule?(module: LoadedFile, tools: HookTools): boolean | 'later';
  /** Gives whether it took hold, 'later' if its modules decide that, or nothing for an addon that is not its business. */
  onAddon?(addon: LoadedAddon, tools: HookTools): boolean | 'later' | undefined;
}

export interface Hook extends Pick<HookPlan, 'name' | 'esModules'> {
  packages: string[];
  setUp(loads: ModuleLoads, notices: Notices): void;
  /** Gives whether the addon is this hook's. */
  takeAddon(addon: LoadedAddon): boolean;
  /** Undoes all its changes. */
  dispose(): void;
  /** Whether it took hold in every copy of its packages. Nothing while none has been loaded. */
  tookHold(): boolean | undefined;
}

type Copy = NonNullable<LoadedFile['package']>;

const labelOf = ({ name, folder }: Copy) =>
  escapeControls(`${name} ${manifestIn(folder)?.version ?? '(version unknown)'}`);

export function defineHook(plan: HookPlan): Hook {
  const { name, esModules, packages = [name], projectFiles } = plan;
  /** Whether it took hold, by the folder of each installed copy. */
  const holds = new Map<string, boolean>();
  const stops: (() => void)[] = [];
  const tools: HookTools = { ...createPatches(), expectHold: noteMiss };
  let notices: Notices | undefined;

  function noteHold(copy: Copy | undefined): void {
    if (!copy || holds.get(copy.folder)) return;
    holds.set(copy.folder, true);
    debug(`hooked ${labelOf(copy)} in ${copy.folder}`);
  }

  function noteMiss(
    copy: Copy | undefined,
    cause = 'it is not built as the versions that loopguard knows',
  ): void {
    if (!copy || holds.has(copy.folder)) return;
    holds.set(copy.folder, false);
    debug(`did not hook ${labelOf(copy)} in ${copy.folder}: ${cause}`);
    notices?.say(
      `${labelOf(copy)} could not be hooked, so ${plan.withoutIt}: ${cause}. A newer loopguard may know it.`,
    );
  }

  function onModule(module: LoadedFile): void {
    const { package: copy, file } = module;
    let cause: string | undefined;
    try {
      const result = plan.onModule!(module, tools);
      if (result === true) noteHold(copy);
      if (result !== false) return;
    } catch (error) {
      // A module in a circle of imports may not have all its exports yet.
      cause = escapeControls(messageOf(error));
      debug(`swallowed an error while hooking ${name} in ${file}: ${cause}`);
    }
    if (copy && !holds.has(copy.folder) && isEntryFile(copy.folder, file)) noteMiss(copy, cause);
  }

  function dispose(): void {
    for (const stop of stops.splice(0)) stop();
    tools.undoAll();
    holds.clear();
    notices = undefined;
  }

  return {
    name,
    packages,
    esModules,
    dispose,

    setUp(loads, given) {
      notices = given;
      try {
        plan.start?.(tools);
      } catch (error) {
        dispose();
        debug(`did not hook ${name}: ${messageOf(error)}`);
        return given.say(`${name} could not be hooked, so ${plan.withoutIt}: ${messageOf(error)}.`);
      }
      if (plan.start) debug(`listening to ${name}`);
      const wanted = plan.onModule ? [...packages, ...(projectFiles ? [projectFiles] : [])] : [];
      stops.push(...wanted.map((each) => loads.listen(each, onModule)));
    },

    takeAddon(addon) {
      const result = notices && plan.onAddon?.(addon, tools);
      if (result === true) noteHold(addon.package);
      if (result === false) noteMiss(addon.package);
      return result !== undefined;
    },

    tookHold: () => (holds.size === 0 ? undefined : [...holds.values()].every(Boolean)),
  };
}
