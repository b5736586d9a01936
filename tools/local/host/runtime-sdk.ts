/** The SDK's packages for the services that have a stand-in. The build bundles them into `dist/sdk`. */
export const BUNDLED_SDK = [
  '@aws-sdk/client-dynamodb',
  '@aws-sdk/client-eventbridge',
  '@aws-sdk/client-lambda',
  '@aws-sdk/lib-dynamodb',
  '@aws-sdk/util-dynamodb',
];

export const bundleNameOf = (specifier: string): string => specifier.replace('@aws-sdk/', 'sdk/');
