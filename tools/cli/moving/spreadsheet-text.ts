/** How databases write an absent value in CSV. */
export const NULL_WORD = /^(NULL|null|\\N)$/;

/** What a spreadsheet leaves of a long number, such as 1.2E+17. */
export const ROUNDED_NUMBER = /^\d([.,]\d+)?E\+\d+$/;

/** A whole number as a spreadsheet or a data frame may dress it up, such as 12.0 or 1,200. */
export const FORMATTED_NUMBER = /^(\d+[.,]0+|\d{1,3}([.,\s]\d{3})+([.,]0+)?)$/;

/** Some spreadsheets take the full-width signs too. */
const FORMULA = /^([\t\r]|\s*[=+\-@＝＋－＠])/;
/** Where lists are parted by semicolons, Excel begins a cell at each one, also inside the quotes of a file with commas. */
export const INNER_FORMULA = /;(?=['"\s]*[=+\-@＝＋－＠])/g;
const MARKED_INNER_FORMULA = new RegExp(INNER_FORMULA.source.replace(';', ";'"), 'g');
/** A spreadsheet would drop its zeros, or round it. */
const FRAGILE_NUMBER = /^(0\d+|\d{12,})$/;

/** Apostrophes are looked past, so that a value that really starts with one can be told from a marked one. */
function needsMark(value: string): boolean {
  const bare = value.replace(/^'+/, '');
  return [FORMULA, FRAGILE_NUMBER, NULL_WORD, ROUNDED_NUMBER, FORMATTED_NUMBER].some((pattern) =>
    pattern.test(bare),
  );
}

/** Puts an apostrophe before a value that would otherwise be taken for something else than text. */
export const markAsText = (value: string): string =>
  (needsMark(value) ? `'${value}` : value).replace(INNER_FORMULA, ";'");

export const withoutTextMark = (cell: string): string =>
  (cell.startsWith("'") && needsMark(cell) ? cell.slice(1) : cell).replace(MARKED_INNER_FORMULA, ';');
