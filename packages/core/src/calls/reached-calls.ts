// Under `scan`: the places in the project from which a wrapped function was called, in a test or not.
import type { BlockingRule } from '../catalogue/catalogue';
import { ADVISE_ENV } from '../model/environment';
import type { ReachedCall } from '../model/reach';
import { frameOf } from '../stack/call-path';
import { captureStack } from '../stack/capture';
import type { Frame } from '../stack/frame';
import { originalOf } from '../stack/original';
import { safely } from '../support/notices';
import { asOwnWork } from '../support/own-work';

/** Enough to see past a spy, and past a library's function around its addon's. */
const MAX_FRAMES = 10;

/** Nothing for a call that Node or the runner makes, as they do to load a module. */
function callerOf(wrapper: unknown): ReturnType<typeof frameOf> | undefined {
  for (const site of captureStack(wrapper, MAX_FRAMES) ?? []) {
    const frame = frameOf(site);
    if (frame.script.origin === 'project') return frame;
    if (frame.script.origin === 'node' || frame.script.origin === 'runner') break;
  }
  return undefined;
}

function createReachedCalls() {
  const calls = new Map<string, { api: string; frame: Frame }>();
  return {
    /** `wrapper` is the function that is being called. */
    note({ api }: BlockingRule, wrapper: unknown): void {
      const frame = safely('noting a call', () => asOwnWork(() => callerOf(wrapper)));
      if (frame) calls.set(`${api} ${frame.position} ${frame.url}`, { api, frame });
    },
    /** Those since it was last called. Call it while the runner still has the file's source maps. */
    take(): ReachedCall[] {
      const taken = [...calls.values()].map(({ api, frame }) => {
        const { script, line, column } = originalOf(frame);
        return { api, file: script.path, line, column };
      });
      calls.clear();
      return taken;
    },
  };
}

export const reachedCalls = process.env[ADVISE_ENV] ? createReachedCalls() : undefined;
