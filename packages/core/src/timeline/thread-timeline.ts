import { isInCall, onCallChange } from '../calls/watch-call';
import { context } from '../context/context';
import { requests } from '../requests/request';
import { scopes } from '../scope/scope';
import { now } from '../support/builtins';
import { isOwnWork, onOwnWorkChange } from '../support/own-work';
import { isInCallback } from '../watch/callbacks';
import { createTimeline } from './timeline';

/** The timeline of this thread. */
export const timeline = createTimeline({
  now,
  whoRuns: () => ({
    scope: scopes.current(),
    request: requests.current(),
    isOwnWork: isOwnWork || isInCallback(),
    isInCall: isInCall(),
  }),
  callbacksDiffer: context.isOn,
  onChange(listener) {
    const stops = [context.onChange, scopes.onChange, onOwnWorkChange, onCallChange].map((listen) =>
      listen(listener),
    );
    return () => stops.forEach((stop) => stop());
  },
});
