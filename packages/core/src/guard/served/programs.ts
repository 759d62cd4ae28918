// The options under which a watched process serves a request.
import path from 'node:path';
import { findConfigFile } from '../../options/config-file';
import { loadSettings, withOptions, type Settings } from '../../rules/settings';
import { project, setProject } from '../../stack/call-path';
import { followMapFiles } from '../../stack/map-files';
import { now } from '../../support/builtins';
import { notices } from '../../support/notices';
import { withRealFs } from '../../support/own-work';
import { packageOf, realPath, slashed } from '../../support/paths';
import { currentFile } from '../file';
import { proveDetection } from '../self-check';
import { currentSession } from '../session';
import type { Journal } from './journal';
import type { Program } from './served-request';

export interface ServerOrders {
  /** The project in which the command was started. */
  dir: string;
  /** The findings are gathered for the baseline. */
  updatesBaseline: boolean;
}

/** The user's callbacks are left to the tests and monitors that they were written for, or they would be called twice. */
function forRequests(settings: Settings, { updatesBaseline }: ServerOrders): Settings {
  const purpose = { collecting: true, advising: !updatesBaseline, updatesBaseline };
  const callbacks = { onBlocking: undefined, context: undefined };
  return withOptions({ ...settings, ...purpose, ...callbacks }, { only: 'requests' }, 'loopguard run');
}

/** The config above the server's own script applies. For a package's script, such as Next's, the working folder decides. */
function loadOwnSettings(script: string | undefined, dir: string): Settings {
  const folders = [...(script && !packageOf(slashed(script)) ? [path.dirname(script)] : []), process.cwd()];
  return loadSettings({ projectRoot: folders.find((folder) => findConfigFile(folder)) ?? dir, topRoot: dir });
}

/** Gives the function that tells which program serves a request that begins now. */
export function createPrograms(orders: ServerOrders, journal: Journal, notice: (text: string) => void) {
  const [, given] = process.argv;
  const known = new WeakMap<Settings, Program>();
  let own: Settings | undefined;
  let script: string | undefined;

  /** They are read at the first request, so that npm, tsx and the like never evaluate the config. */
  function ownSettings(): Settings {
    if (own && project.root === own.root) return own;
    script = given && path.isAbsolute(given) ? withRealFs(() => realPath(given)) : undefined;
    own ??= withRealFs(() => loadOwnSettings(script, orders.dir));
    setProject(own.root);
    notices.sendTo(notice);
    proveDetection(own);
    return own;
  }

  return (): Program => {
    // Inside a guarded test file, a call gets the place and the options that the test's own guard gives it.
    const file = currentFile();
    followMapFiles(!file);
    const settings = file ? currentSession().settings : ownSettings();
    if (!known.has(settings)) {
      const { root, baselineFile } = settings;
      const id = journal.addProgram({ file: file?.testFile ?? script ?? root, root, baselineFile });
      known.set(settings, { id, settings: forRequests(settings, orders), startedAt: now() });
    }
    return known.get(settings)!;
  };
}
