interface ClientConfig {
  readonly maxAttempts: number;
  readonly requestHandler: { requestTimeout: number; throwOnRequestTimeout: true };
}

/** The SDK waits for ever unless told otherwise. By default a hung service costs under 5 s. */
export const clientConfig = (requestTimeout = 1500, maxAttempts = 3): ClientConfig => ({
  maxAttempts,
  requestHandler: { requestTimeout, throwOnRequestTimeout: true },
});

/** An SDK client calls its own region unless told, and there an ARN from another region is refused. */
export const regionOf = (arn: string | undefined): string | undefined => arn?.split(':')[3] || undefined;
