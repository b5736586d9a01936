const isWord = (value: unknown): boolean => typeof value === 'string' && value !== '';

/** For a value of `requiredClaims`. Undefined, an empty list or a hole in one would admit everyone. */
export const isRequirement = (value: unknown): boolean =>
  Array.isArray(value)
    ? value.length > 0 && [...value].every(isWord)
    : isWord(value) || typeof value === 'boolean' || Number.isFinite(value);
