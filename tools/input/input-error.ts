/** A file or text from the user can't be used. The message is one line, and never quotes what it holds. */
export class InputError extends Error {}
