/** A word as the user would have to type it. */
export const typed = (word: string): string => (/^[\w:.@/+-]+$/.test(word) ? word : JSON.stringify(word));
