/** The points on which AWS's documentation leaves open what an HTTP API does. */
export interface GatewayReading {
  /** The status for an authorizer's `{"errorMessage": "Unauthorized"}`. */
  unauthorized: 401 | 500;
  /** Whether the replies that the gateway writes itself carry its CORS headers. */
  corsOnRefusals: boolean;
}

export const hopedForReading = (): GatewayReading => ({ unauthorized: 401, corsOnRefusals: true });
