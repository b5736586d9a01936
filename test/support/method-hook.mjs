// A signInHook that allows the methods which the context lists.
export const handler = async ({ method, context }) => (context?.includes(method) ? {} : { refused: true });
