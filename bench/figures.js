// From measurements to the figures that are printed.

export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** The median, and the least and greatest value. */
export function spread(values, unit, digits = 2) {
  const show = (value) => value.toFixed(Math.abs(value) >= 200 ? 0 : digits);
  return `${show(median(values))}${unit} (${show(Math.min(...values))} to ${show(Math.max(...values))})`;
}

/** The same for differences. */
export const extra = (values, ...format) => (median(values) < 0 ? '' : '+') + spread(values, ...format);

/** Compares round by round. */
export const pairs = (results, base, compare) => results.map((result, round) => compare(result, base[round]));

export const timeRatios = (results, base, digits) =>
  spread(
    pairs(results, base, (a, b) => a.ms / b.ms),
    '×',
    digits,
  );
