export const COOKIES = {
  access: '__Host-baton-access',
  sharedAccess: '__Secure-baton-access',
  refresh: '__Host-baton-refresh',
  /** Tells script whose the other cookies are. It is shared between hosts when the access cookie is. */
  label: '__Host-baton-label',
  sharedLabel: '__Secure-baton-label',
  /** Names sessions that have just left the jar. It, too, is shared when the access cookie is. */
  ended: '__Host-baton-ended',
  sharedEnded: '__Secure-baton-ended',
  device: '__Host-baton-device',
} as const;
