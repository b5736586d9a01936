export interface Resource {
  readonly Type: string;
  readonly Properties?: Record<string, unknown>;
  /** The condition itself, where a stack's own template has its name. */
  readonly Condition?: unknown;
  readonly Metadata?: { readonly 'aws:cdk:path'?: string };
}

/** What `cdk synth` makes of an app, as one template. */
export interface Assembly {
  readonly template: { readonly Resources: Record<string, Resource> };
  /** The folder that each S3 key would be uploaded from. */
  readonly assets: Record<string, string>;
  /** Present if the app is a user's own. */
  readonly app?: {
    /** Where its `cdk.json` is. */
    readonly projectFolder: string;
    /** Where it was synthesized to. */
    readonly outdir: string;
    /** The kinds of lookup that it asked for, and got the CDK's dummy values of. */
    readonly lookups: readonly string[];
  };
}
