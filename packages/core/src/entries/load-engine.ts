import { version } from '../../../../package.json';
import type { Engine } from './engine';
import { ownRequire, realModule } from '../support/own-require';

/** Two installs of one version share an engine. It is kept on a built-in, since sandboxes get new globals. */
const KEY = Symbol.for(`loopguard.engine@${version}`);

export const isEngineLoaded = (): boolean => KEY in realModule();

/** The thread's detector. The first call wraps Node's functions. */
export function loadEngine(loadFaster?: () => Engine | undefined): Engine {
  const holder = realModule() as unknown as Record<symbol, Engine | undefined>;
  return (holder[KEY] ??= loadFaster?.() ?? (ownRequire('./engine.cjs') as { engine: Engine }).engine);
}
