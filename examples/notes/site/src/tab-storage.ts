import { onAccountDeleted } from './auth.ts';

/** A browser may refuse the storage. What was meant for it then lasts until a reload. */
export function inStorage<Result>(use: (storage: Storage) => Result): Result | undefined {
  try {
    return use(sessionStorage);
  } catch {
    return undefined;
  }
}

// A waiting task or a reset link may be left there.
onAccountDeleted(() => inStorage((storage) => storage.clear()));
