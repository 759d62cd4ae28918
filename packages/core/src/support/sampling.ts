/**
 * Whether V8's profiler is running for loopguard. It samples with a signal, which wakes a thread that sleeps in
 * native code.
 */
export const sampling = { isOn: false };
