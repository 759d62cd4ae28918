const FLAG = String.raw`--(experimental[-_])?permission(?![\w-])`;
const IN_NODE_OPTIONS = new RegExp(FLAG);
/** In `node server.js --permission admin` the flag is the script's own, so an option has to follow Node's name. */
const ON_COMMAND_LINE = new RegExp(
  String.raw`(\bnode[\w.-]*["'}]*\s+["']?(?=-)|NODE_OPTIONS=).*${FLAG}`,
  'is',
);

/** Under Node's permission model a process may not read the hook, and would not start with it. */
export const usesPermissionModel = (commandLine: string, env: NodeJS.ProcessEnv): boolean =>
  ON_COMMAND_LINE.test(commandLine) || IN_NODE_OPTIONS.test(env.NODE_OPTIONS ?? '');
