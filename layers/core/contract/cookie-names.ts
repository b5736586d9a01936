export const COOKIES = {
  access: '__Host-baton-access',
  sharedAccess: '__Secure-baton-access',
  refresh: '__Host-baton-refresh',
} as const;
