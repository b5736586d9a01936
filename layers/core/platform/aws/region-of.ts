/** An SDK client calls its own region unless told, and there an ARN from another region is refused. */
export const regionOf = (arn: string | undefined): string | undefined => arn?.split(':')[3] || undefined;
