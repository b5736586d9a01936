export const COOKIES = {
  access: '__Host-baton-access',
  sharedAccess: '__Secure-baton-access',
  refresh: '__Host-baton-refresh',
  /** Tells script whose the other cookies are. It is shared between hosts when the access cookie is. */
  label: '__Host-baton-label',
  sharedLabel: '__Secure-baton-label',
  device: '__Host-baton-device',
} as const;
