/** What the schedule, or an operator in an emergency, sends to the `rotate-keys` function. */
export interface RotationRequest {
  readonly emergency?: boolean;
}

/** The custom resource by which a deploy has `rotate-keys` try out the runtime. */
export const RUNTIME_CHECK_RESOURCE = 'Custom::BatonRuntimeCheck';
