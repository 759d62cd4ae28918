// The first call of a thread would spend milliseconds on compiling this code, which its test or request would notice.
import { STALL } from '../catalogue/catalogue';
import { callPathOf } from '../stack/call-path';
import { captureStack } from '../stack/capture';
import { isExemptCall } from '../stack/exempt';
import { asOwnWork } from '../support/own-work';

let isDone = false;

export function rehearseCall(): void {
  if (isDone) return;
  isDone = true;
  asOwnWork(() => isExemptCall(callPathOf(STALL, captureStack(rehearseCall) ?? []).frames));
}
