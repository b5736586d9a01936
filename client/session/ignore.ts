/** Stands in for a rejection that someone else reports, or that a later attempt makes good. */
export function ignore(): undefined {}
