/** What the schedule, or an operator in an emergency, sends to the `rotate-keys` function. */
export interface RotationRequest {
  readonly emergency?: boolean;
}
