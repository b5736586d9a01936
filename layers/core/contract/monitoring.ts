/** Every metric is a count with the one dimension `service`, whose value is `serviceName`. */
export const METRICS = {
  namespace: 'Baton',
  logins: 'Logins',
  refusedLogins: 'RefusedLogins',
  throttledLogins: 'ThrottledLogins',
  thefts: 'Thefts',
  endedSessions: 'EndedSessions',
  /** One for each key operation that succeeds, also when it finds nothing to change. */
  keyRotations: 'KeyRotations',
  serverErrors: 'ServerErrors',
} as const;

/** The `source` of events sent to `eventBus`. */
export const EVENT_SOURCE = 'baton';
