/** Set while stalls are watched, so that a wrapped call or a busy-wait is not counted a second time. */
export const callTime: { begin?: () => void; end?: () => void; excuse?: (from: number, to: number) => void } =
  {};
