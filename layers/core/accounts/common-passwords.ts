import { dictionary } from '@zxcvbn-ts/language-common';

const COMMON = new Set(dictionary['passwords-common']);
const MAX_PADDING = 6;

/** Few listed passwords are long, so this also catches the usual ways of stretching one. */
export function isCommonPassword(password: string): boolean {
  const lower = password.toLowerCase();
  const unit = lower.slice(0, (lower + lower).indexOf(lower, 1));
  if (unit !== lower && (unit.length <= 4 || COMMON.has(unit))) return true;
  for (let cut = 0; cut <= MAX_PADDING; cut++) {
    const stem = lower.slice(0, lower.length - cut);
    if (/\p{L}/u.test(lower.slice(stem.length))) break;
    if (COMMON.has(stem)) return true;
  }
  return false;
}
